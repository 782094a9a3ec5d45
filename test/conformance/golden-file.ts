// Reads a golden file. Its results hold every statement, also those that its input takes from another by --IMPORT.
import fs from 'node:fs';

export interface GoldenCase {
  readonly sql: string;
  /** Such as struct<a:int,b:string>. */
  readonly schema: string;
  /** A line for each row, or the class and message of an exception. */
  readonly output: string;
}

export interface GoldenFile {
  readonly name: string;
  /** Its --SET lines, as statements. */
  readonly settings: readonly string[];
  readonly cases: readonly GoldenCase[];
}

/** Such as group-by and postgreSQL/join. */
export function listGoldenFiles(folder: string): string[] {
  const files = fs.readdirSync(`${folder}/sql-tests/results`, { recursive: true, encoding: 'utf8' });
  return files.flatMap((file) => /^(.*)\.sql\.out$/.exec(file)?.[1] ?? []).sort();
}

export function readGoldenFile(folder: string, name: string): GoldenFile {
  const input = fs.readFileSync(`${folder}/sql-tests/inputs/${name}.sql`, 'utf8');
  const settings = [...input.matchAll(/^--(SET .*)$/gm)].map((match) => match[1]);
  // Later JDKs print doubles in the fewest digits, as we do.
  const results = [`.java21`, ''].map((suffix) => `${folder}/sql-tests/results/${name}.sql.out${suffix}`);
  const text = fs.readFileSync(results.find(fs.existsSync) as string, 'utf8');
  const [, ...blocks] = text.split(/^-- !query\n/m);
  const cases = blocks.map((block) => {
    const [sql, schema, output] = block.split(/^-- !query (?:schema|output)\n/m).map((part) => part.trimEnd());
    return { sql, schema, output };
  });
  return { name, settings, cases };
}

export function sparkRejects({ schema, output }: GoldenCase): boolean {
  return schema === 'struct<>' && /^(org\.apache|java|scala)\./.test(output);
}

/** Whether Spark rejects it for a value, such as one that overflows, rather than for its syntax or types. */
export function sparkRejectsData({ output }: GoldenCase): boolean {
  return /"sqlState" : "2[12]|^java\.lang\.Arithmetic/.test(output);
}

/** Whether it is a command such as CREATE or INSERT, which has no answer. */
export function isCommand(golden: GoldenCase): boolean {
  // Spark's SET only repeats the setting.
  if (/^set time zone/i.test(golden.sql)) return !sparkRejects(golden);
  return golden.schema === 'struct<>' && golden.output === '';
}
