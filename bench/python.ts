// The Python packages that the benchmarks use, each set in a virtual environment of its own under .cache.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const ENVIRONMENTS = {
  // An extension loads only into the very version of DuckDB that it was built for.
  python: ['tpchgen-cli==4.0.0', 'duckdb==1.5.5', 'duckdb-extension-tpch==1.5.5', 'duckdb-extension-tpcds==1.5.5'],
  'bench-spark': ['pyspark==4.3.0'],
};

/** The path of a program in an environment, which is installed first if need be. */
export function pythonTool(environment: keyof typeof ENVIRONMENTS, tool: string): string {
  const home = fileURLToPath(new URL(`../.cache/${environment}`, import.meta.url));
  const packages = ENVIRONMENTS[environment];
  const stamp = `${home}/installed`;
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== packages.join()) {
    console.log(`Installing ${packages.join(', ')}`);
    execFileSync('python3', ['-m', 'venv', home], { stdio: 'inherit' });
    execFileSync(`${home}/bin/pip`, ['install', '--quiet', ...packages], { stdio: 'inherit' });
    fs.writeFileSync(stamp, packages.join());
  }
  return `${home}/bin/${tool}`;
}

export function runPythonTool(tool: string, args: readonly string[]): void {
  execFileSync(pythonTool('python', tool), args, { stdio: 'inherit' });
}
