// Spark's golden files come from the tests jar of spark-sql, and stay under .cache.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

export const SPARK_VERSION = '4.3.0';

/** Gives the folder that holds sql-tests/ and test-data/. Needs Maven and a JDK the first time. */
export function fetchSparkTests(): string {
  const folder = fileURLToPath(new URL(`../../.cache/spark-${SPARK_VERSION}`, import.meta.url));
  if (fs.existsSync(folder)) return folder;
  const artifact = `org.apache.spark:spark-sql_2.13:${SPARK_VERSION}:jar:tests`;
  const jar = `spark-sql_2.13-${SPARK_VERSION}-tests.jar`;
  // The folder gets its name last, so one that exists is whole.
  const partial = `${folder}.part`;
  fs.mkdirSync(partial, { recursive: true });
  const inPartial = { cwd: partial, stdio: 'inherit' } as const;
  console.log(`Fetching ${artifact}`);
  execFileSync('mvn', ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, '-DoutputDirectory=.'], inPartial);
  execFileSync('jar', ['xf', jar, 'sql-tests/inputs', 'sql-tests/results', 'test-data/postgresql'], inPartial);
  fs.rmSync(`${partial}/${jar}`);
  fs.renameSync(partial, folder);
  return folder;
}
