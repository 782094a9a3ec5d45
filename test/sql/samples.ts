// Statements with the part of the tree that each is about. The mutation test starts from them too.
const id = (name: string) => ({ name });
const table = (name: string) => ({ kind: 'Table', name: [id(name)] });

export const QUERIES: [sql: string, body: object][] = [
  [
    'SELECT DISTINCT ON (a) a b, 1 desc, 2 AS from',
    { distinctOn: [{}], items: [{ alias: id('b') }, { alias: id('desc') }, { alias: id('from') }] },
  ],
  [
    'SELECT t.* EXCEPT (a), explode(m) AS (k, v) FROM t',
    { items: [{ expression: { except: [[id('a')]] } }, { aliases: [id('k'), id('v')] }] },
  ],
  ['SELECT * EXCEPT (SELECT 1)', { kind: 'SetOperation', operator: 'except' }],
  ['SELECT /*+ BROADCAST(t), merge(u) */ 1', { hints: [id('broadcast'), id('merge')] }],
  ["SELECT /*+ it's no hint */ 1", { hints: [] }],
  [
    'SELECT 1 sort, 2 minus, 3 qualify FROM t semi',
    { items: [{}, {}, { alias: id('qualify') }], from: [{ alias: { name: id('semi') } }] },
  ],
  [
    'SELECT a FROM t GROUP BY ALL WINDOW w AS (ORDER BY a) QUALIFY rank() OVER w = 1',
    { groupBy: { all: true }, windows: [{}], qualify: {} },
  ],
  ['SELECT 1 GROUP BY a, b WITH CUBE', { groupBy: { elements: [{ kind: 'Cube', sets: [{}, {}] }] } }],
  [
    'SELECT 1 GROUP BY GROUPING SETS ((a, b), (), ROLLUP (c))',
    { groupBy: { elements: [{ elements: [{ expressions: [{}, {}] }, { expressions: [] }, { kind: 'Rollup' }] }] } },
  ],
  [
    'TABLE a UNION ALL TABLE b UNION ALL TABLE c INTERSECT TABLE d',
    { all: true, inputs: [{}, {}, { operator: 'intersect' }] },
  ],
  ['TABLE a UNION TABLE b UNION ALL TABLE c', { all: true, inputs: [{ all: false }, {}] }],
  ['VALUES 1, (2) + 3, (4)', { rows: [[{ text: '1' }], [{ operator: '+' }], [{ text: '4' }]] }],
  [
    'SELECT * FROM VALUES (1, 2), (3, 4) t(a, b), u',
    { from: [{ kind: 'Derived', alias: { columns: [{}, {}] } }, table('u')] },
  ],
  [
    "SELECT * FROM 'f.csv' f, parquet.`a/b`",
    { from: [{ path: 'f.csv' }, { name: [id('parquet'), { name: 'a/b', quoted: true }] }] },
  ],
  [
    'SELECT * FROM a JOIN b LEFT JOIN c ON x ON y',
    { from: [{ left: table('a'), right: { type: 'left', left: table('b'), on: {} }, on: {} }] },
  ],
  [
    'SELECT * FROM a JOIN b LEFT ANTI JOIN c USING (k)',
    { from: [{ type: 'anti', left: { left: table('a') }, using: [id('k')] }] },
  ],
  [
    'SELECT * FROM ((SELECT 1) a NATURAL JOIN b) c',
    { from: [{ kind: 'AliasedFrom', input: { natural: true, left: { kind: 'Derived' } } }] },
  ],
  [
    'SELECT * FROM t, LATERAL unnest(a) WITH ORDINALITY u(x, n)',
    { from: [{}, { lateral: true, ordinality: true, alias: { columns: [{}, {}] } }] },
  ],
  [
    'SELECT * FROM a, b LATERAL VIEW OUTER explode(m) e AS k, v',
    { from: [{ outer: true, input: { type: 'cross' }, columns: [id('k'), id('v')] }] },
  ],
  [
    'SELECT * FROM t PIVOT (sum(a) s FOR (b, c) IN ((1, 2) AS x))',
    { from: [{ columns: [{}, {}], values: [{ alias: id('x') }] }] },
  ],
  [
    'SELECT * FROM t UNPIVOT INCLUDE NULLS (v FOR n IN (a x, b))',
    { from: [{ includeNulls: true, groups: [{ alias: id('x') }, {}] }] },
  ],
  [
    'SELECT * FROM t u TABLESAMPLE BERNOULLI (5) REPEATABLE (1)',
    { from: [{ unit: 'percent', seed: {}, input: { alias: { name: id('u') } } }] },
  ],
  [
    'SELECT * FROM t TABLESAMPLE (BUCKET 1 OUT OF 4) u',
    { from: [{ amount: { text: '25' }, input: { alias: { name: id('u') } } }] },
  ],
];

export const STATEMENTS: [sql: string, tree: object][] = [
  [
    'WITH RECURSIVE r(n) AS NOT MATERIALIZED (SELECT $2) TABLE r',
    { with: { recursive: true, tables: [{ materialized: false }] }, parameterCount: 2 },
  ],
  [
    'SELECT 1 ORDER BY 1 OFFSET 2 ROWS FETCH FIRST ROW WITH TIES',
    { limit: { text: '1' }, offset: { text: '2' }, withTies: true },
  ],
  ['(SELECT 1 LIMIT 5) LIMIT 2', { limit: { text: '2' }, body: { limit: { text: '5' } } }],
  ['SELECT a FROM t CLUSTER BY a', { sortBy: [{}], distributeBy: [{}] }],
  [
    'CREATE OR REPLACE GLOBAL TEMP VIEW v (a) AS  SELECT 1 -- x',
    { lifetime: 'global', orReplace: true, queryText: 'SELECT 1' },
  ],
  [
    'CREATE TEMPORARY VIEW v (a int) USING CSV OPTIONS (path "x", nullValue = "", header TRUE)',
    {
      kind: 'CreateSourceView',
      format: 'csv',
      options: [{ value: 'x' }, { key: 'nullValue', value: '' }, { value: 'true' }],
    },
  ],
  [
    'CREATE LOCAL TEMPORARY TABLE t (a int DEFAULT 1 + 1 NOT NULL PRIMARY KEY, CHECK (a > 0)) ON COMMIT PRESERVE ROWS',
    {
      columns: [{ notNull: true, default: { text: '1 + 1' } }],
      constraints: [{ type: 'primary key', columns: [id('a')] }, { check: { text: 'a > 0' } }],
      onCommit: 'preserve rows',
    },
  ],
  [
    "CREATE TABLE IF NOT EXISTS t USING parquet LOCATION 'p'",
    { ifNotExists: true, options: [{ key: 'path', value: 'p' }] },
  ],
  ['CREATE TABLE t (a, b) AS (SELECT 1, 2) WITH NO DATA', { columnNames: [id('a'), id('b')], withNoData: true }],
  [
    'CREATE FUNCTION f(x int, double precision DEFAULT 1) RETURN x + $2',
    {
      parameters: [{ name: id('x') }, { name: undefined, type: id('float8') }],
      body: { kind: 'expression', text: 'x + $2' },
      parameterCount: 0,
    },
  ],
  [
    'CREATE FUNCTION f() RETURNS TABLE (a int) AS $$ SELECT 1; $$ LANGUAGE sql STRICT',
    { returnsTable: [{}], strict: true, body: { kind: 'query', text: 'SELECT 1' } },
  ],
  [
    'CREATE FUNCTION f() RETURNS int LANGUAGE javascript AS $$return 1;$$',
    { body: { kind: 'javascript', text: 'return 1;' } },
  ],
  ['DROP VIEW IF EXISTS a, s.b CASCADE', { object: 'view', names: [[{}], [{}, {}]], ifExists: true, cascade: true }],
  ['ALTER TABLE t RENAME a TO b', { column: id('a'), to: [id('b')] }],
  ['COMMENT ON COLUMN t.a IS NULL', { object: 'column', comment: null }],
  [
    'INSERT INTO t (a, b) VALUES (DEFAULT, 1)',
    { columns: [{}, {}], query: { body: { rows: [[{ kind: 'Default' }, {}]] } } },
  ],
  [
    'WITH w AS (SELECT 1) INSERT OVERWRITE TABLE t (TABLE w)',
    { overwrite: true, columns: undefined, query: { with: {} } },
  ],
  [
    'UPDATE t SET a = 1, (b, c) = (2, 3) FROM u WHERE x',
    { assignments: [{}, {}, { column: id('c'), value: { text: '3' } }], from: [{}], where: {} },
  ],
  ['DELETE FROM t x USING u', { alias: id('x'), using: [{}] }],
  ['COPY (SELECT 1) TO STDOUT (FORMAT "binary")', { direction: 'to', options: [{ key: 'format', value: 'binary' }] }],
  [
    "COPY t (a) FROM STDIN WITH CSV HEADER NULL AS ''",
    { options: [{ value: 'csv' }, { key: 'header' }, { key: 'null', value: '' }] },
  ],
  ['DESC FUNCTION EXTENDED left', { object: 'function', extended: true, name: [id('left')] }],
  ['DESCRIBE extended', { object: 'table', extended: false }],
  ["SHOW TABLES IN s LIKE 'a*'", { objects: 'tables', from: [id('s')], pattern: 'a*' }],
  ['SHOW TRANSACTION ISOLATION LEVEL', { name: 'transaction_isolation' }],
  ['SET LOCAL search_path TO "$user", Public', { values: ['$user', 'public'], local: true }],
  ['SET spark.sql.session.timeZone = Europe/Paris', { name: 'spark.sql.session.timezone', values: ['Europe/Paris'] }],
  ['SET work_mem = 10MB', { values: ['10MB'] }],
  ["SET TIME ZONE INTERVAL '-05:30' HOUR TO MINUTE", { name: 'timezone', values: ['-5.5'] }],
  ['SET SESSION CHARACTERISTICS AS TRANSACTION READ ONLY', { session: true, modes: { readOnly: true } }],
  [
    'START TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ WRITE',
    { modes: { isolation: 'repeatable read', readOnly: false } },
  ],
  ['ROLLBACK WORK TO SAVEPOINT s', { kind: 'RollbackTo', name: id('s') }],
  ['DECLARE c BINARY NO SCROLL CURSOR WITH HOLD FOR SELECT 1', { binary: true, scroll: false, hold: true }],
  ['MOVE -2 IN c', { move: true, direction: 'backward', count: 2 }],
  ['FETCH ALL c', { count: Number.POSITIVE_INFINITY }],
  ['PREPARE p (int) AS SELECT $1', { parameterCount: 0, statement: { text: 'SELECT $1', parameterCount: 1 } }],
  ['EXPLAIN (ANALYZE off, VERBOSE) (SELECT 1)', { mode: 'extended' }],
  ['CACHE LAZY TABLE c AS SELECT 1', { lazy: true, queryText: 'SELECT 1' }],
  ['UNLISTEN *', { kind: 'Unlisten', name: undefined }],
];
