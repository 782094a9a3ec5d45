// Apache Spark comes from PyPI, in a virtual environment under .cache.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ENVIRONMENT = fileURLToPath(new URL('../../.cache/spark', import.meta.url));
/** The extra is pyspark's own Spark Connect client, which the benchmark compares with. */
const PACKAGE = 'pyspark[connect]==4.3.0';

export function installPyspark(): { python: string; sparkHome: string } {
  const [stamp, python] = [`${ENVIRONMENT}/installed`, `${ENVIRONMENT}/bin/python`];
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== PACKAGE) {
    console.log(`Installing ${PACKAGE}`);
    execFileSync('python3', ['-m', 'venv', ENVIRONMENT], { stdio: 'inherit' });
    execFileSync(python, ['-m', 'pip', 'install', '--quiet', PACKAGE], { stdio: 'inherit' });
    writeFileSync(stamp, PACKAGE);
  }
  const packages = execFileSync(python, ['-c', 'import sysconfig; print(sysconfig.get_path("purelib"))']);
  return { python, sparkHome: `${packages.toString().trim()}/pyspark` };
}
