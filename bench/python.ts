// The Python packages that make benchmark data, in a virtual environment under .cache.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const HOME = fileURLToPath(new URL('../.cache/python', import.meta.url));
// An extension loads only into the very version of DuckDB that it was built for.
const PACKAGES = [
  'tpchgen-cli==4.0.0',
  'duckdb==1.5.5',
  'duckdb-extension-tpch==1.5.5',
  'duckdb-extension-tpcds==1.5.5',
];

export function runPythonTool(tool: string, args: readonly string[]): void {
  const stamp = `${HOME}/installed`;
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== PACKAGES.join()) {
    console.log(`Installing ${PACKAGES.join(', ')}`);
    execFileSync('python3', ['-m', 'venv', HOME], { stdio: 'inherit' });
    execFileSync(`${HOME}/bin/pip`, ['install', '--quiet', ...PACKAGES], { stdio: 'inherit' });
    fs.writeFileSync(stamp, PACKAGES.join());
  }
  execFileSync(`${HOME}/bin/${tool}`, args, { stdio: 'inherit' });
}
