// Loading hundreds of small modules would take most of the time to the first answer. So the command and the worker
// threads start from bundles in dist/bundle, and their own files in dist/ only point there.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

/** A bundled module still finds kernels, workers and package.json from where its own file lies. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const own = path.relative('src', file).replaceAll(path.sep, '/').replace(/\.ts$/, '.js');
      const contents = fs
        .readFileSync(file, 'utf8')
        .replaceAll('import.meta.url', `new URL('../${own}', import.meta.url).href`);
      return { contents, loader: 'ts' };
    });
  },
};

export async function bundle(entries, outputOf) {
  const nameOf = (entry) => path.relative('src', entry).replaceAll(path.sep, '-').replace(/\.ts$/, '');
  await build({
    entryPoints: Object.fromEntries(entries.map((entry) => [nameOf(entry), entry])),
    outdir: 'dist/bundle',
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    plugins: [keepModuleUrls],
  });
  for (const entry of entries) {
    const output = outputOf(entry);
    const target = path.relative(path.dirname(output), `dist/bundle/${nameOf(entry)}.js`).replaceAll(path.sep, '/');
    fs.writeFileSync(output, `#!/usr/bin/env node\nimport '${target}';\n`);
    fs.chmodSync(output, 0o755);
  }
}
