// npm's `prepare`: builds what the package holds, for `npm pack`, `npm link` and an install from a git URL.
import { execSync } from 'node:child_process';

const { npm_command: command, npm_config_global: isGlobal, INIT_CWD: startedIn } = process.env;

// npm also runs it when a checkout installs its own dependencies, which may be without the tools that build.
const isOwnInstall = ['ci', 'install'].includes(command) && !isGlobal && startedIn === process.cwd();

if (!isOwnInstall) {
  await import('./build.mjs');
  execSync('tsc --project tsconfig.declarations.json', { stdio: 'inherit' });
}
