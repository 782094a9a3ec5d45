// Builds dist/: src/ is transpiled file by file, and each kernels/NAME.ts becomes dist/kernels/NAME.wasm.
// Only what changed is built again. Types are checked apart, by `npm run typecheck`.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ENTRIES = ['src/cli/main.ts', 'src/exec/threads/worker.ts'];
const BUNDLES = path.join('dist', 'bundle');

const modifiedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function filesIn(folder, extension) {
  if (!fs.existsSync(folder)) return [];
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension));
  return names.map((name) => path.join(folder, name));
}

async function buildSources() {
  const outputOf = (file) => path.join('dist', path.relative('src', file)).replace(/\.ts$/, '.js');
  const sources = filesIn('src', '.ts').filter((file) => !file.endsWith('.d.ts'));
  const outputs = new Set(sources.map(outputOf));
  for (const file of filesIn('dist', '.js')) {
    if (!outputs.has(file) && path.dirname(file) !== BUNDLES) fs.rmSync(file);
  }
  const changed = sources.filter((file) => modifiedAt(file) > modifiedAt(outputOf(file)));
  if (changed.length === 0 && fs.existsSync(BUNDLES)) return;
  fs.rmSync(BUNDLES, { recursive: true, force: true });
  const { build } = await import('esbuild');
  await build({ entryPoints: changed, outdir: 'dist', outbase: 'src', format: 'esm', target: 'node20' });
  const { bundle } = await import('./bundle.mjs');
  await bundle(ENTRIES, outputOf);
}

function copyPageFiles() {
  for (const file of filesIn('src', '').filter((name) => /\.(html|css|svg)$/.test(name))) {
    const output = path.join('dist', path.relative('src', file));
    if (modifiedAt(file) > modifiedAt(output)) fs.copyFileSync(file, output);
  }
}

// Shared memory never detaches when it grows. One detached buffer would slow every typed array on the thread.
const KERNEL_FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '32768'],
];

async function buildKernels() {
  const sources = filesIn('kernels', '.ts');
  const newest = Math.max(...sources.map(modifiedAt));
  for (const file of filesIn('dist/kernels', '.wasm')) {
    if (!fs.existsSync(`kernels/${path.basename(file, '.wasm')}.ts`)) fs.rmSync(file);
  }
  for (const file of sources.filter((source) => path.dirname(source) === 'kernels')) {
    const output = path.join('dist', file.replace(/\.ts$/, '.wasm'));
    if (modifiedAt(output) > newest) continue;
    const { main } = await import('assemblyscript/asc');
    const { error } = await main([file, '--outFile', output, ...KERNEL_FLAGS], { stderr: process.stderr });
    if (error) throw error;
  }
}

await buildSources();
copyPageFiles();
await buildKernels();
