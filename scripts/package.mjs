// npm's `prepare`: builds what the package holds, for `npm pack`, `npm link` and an install from a git URL.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** tsc writes one for every module. Only those that the API's types reach are kept. */
function writeDeclarations() {
  execSync('tsc --project tsconfig.declarations.json', { stdio: 'inherit' });
  const listing = execSync('tsc --ignoreConfig --listFilesOnly --module nodenext dist/index.d.ts', {
    encoding: 'utf8',
  });
  const reached = new Set(listing.split(/\r?\n/).map((file) => path.resolve(file)));
  for (const name of fs.readdirSync('dist', { recursive: true })) {
    const file = path.resolve('dist', name);
    if (name.endsWith('.d.ts') && !reached.has(file)) fs.rmSync(file);
  }
}

const { npm_command: command, npm_config_global: isGlobal, INIT_CWD: startedIn } = process.env;

// npm also runs it when a checkout installs its own dependencies, which may be without the tools that build.
const isOwnInstall = ['ci', 'install'].includes(command) && !isGlobal && startedIn === process.cwd();

if (!isOwnInstall) {
  await import('./build.mjs');
  writeDeclarations();
}
