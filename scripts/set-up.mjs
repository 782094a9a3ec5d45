// Makes a checkout ready to run: installs the dependencies if they are missing or stale, then builds.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const stamp = 'node_modules/.installed-from';
const wanted = createHash('sha256').update(fs.readFileSync('package-lock.json')).digest('hex');
if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== wanted) {
  execSync('npm ci --include=dev', { stdio: 'inherit' });
  fs.writeFileSync(stamp, wanted);
}
await import('./build.mjs');
