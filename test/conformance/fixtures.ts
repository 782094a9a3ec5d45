// What Spark's suite gives each file before it starts: six tables, and three functions.

const WISCONSIN_COLUMNS = `unique1 int, unique2 int, two int, four int, ten int, twenty int, hundred int, thousand int,
  twothousand int, fivethous int, tenthous int, odd int, even int, stringu1 string, stringu2 string, string4 string`;

/** By the name that each defines. A file gets those that it mentions. */
export function fixturesIn(folder: string): Record<string, string> {
  const tabSeparated = (name: string, columns: string, file: string): string => `
    CREATE TEMPORARY VIEW ${name} (${columns}) USING csv
    OPTIONS (path '${folder}/test-data/postgresql/${file}', sep '\\t', header false);
    CACHE TABLE ${name}`;
  return {
    testdata: 'CREATE TEMPORARY VIEW testdata AS SELECT int(id) AS key, string(id) AS value FROM range(1, 101)',
    arraydata: `CREATE TEMPORARY VIEW arraydata AS SELECT arraycol, array(arraycol) AS nestedarraycol
      FROM VALUES (array(1, 2, 3)), (array(2, 3, 4)) AS t(arraycol)`,
    mapdata: `CREATE TEMPORARY VIEW mapdata AS
      SELECT map_from_entries(transform(sequence(1, 6 - int(id)), key -> (key, chr(96 + key) || id))) AS mapcol
      FROM range(1, 6)`,
    aggtest: tabSeparated('aggtest', 'a int, b float', 'agg.data'),
    onek: tabSeparated('onek', WISCONSIN_COLUMNS, 'onek.data'),
    tenk1: tabSeparated('tenk1', WISCONSIN_COLUMNS, 'tenk.data'),
    booleq: 'CREATE TEMPORARY FUNCTION booleq(a boolean, b boolean) RETURNS boolean RETURN a = b',
    boolne: 'CREATE TEMPORARY FUNCTION boolne(a boolean, b boolean) RETURNS boolean RETURN a <> b',
    vol: 'CREATE TEMPORARY FUNCTION vol(text string) RETURNS string RETURN text',
  };
}

/**
 * Files keep their data in Spark's warehouse. Here what they create is temporary, with no storage format.
 * No query is ever rewritten.
 */
export function madeTemporary(sql: string): string {
  const head = /^\s*create\s+(or\s+replace\s+)?(table|view|function)\b/i.exec(sql);
  if (!head) return sql;
  const rest = sql.slice(head[0].length);
  const withoutFormat = /table/i.test(head[2]) ? rest.replace(/\busing\s+(parquet|csv|json)\b/i, '') : rest;
  return `CREATE ${head[1] ?? ''}TEMPORARY ${head[2]}${withoutFormat}`;
}
