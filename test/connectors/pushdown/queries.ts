// Rows on which databases disagree, and random queries over them.
import fc from 'fast-check';

/** Each column's values, as text that PostgreSQL reads. */
const VALUES = {
  n: ['0', '1', '-1', '7', '-7', '2147483647'],
  big: ['1', '7', '9007199254740993', '9007199254740992', '9223372036854775807', '-9223372036854775807'],
  price: ['0.00', '1.50', '-1.50', '7.00', '99999.99', '0.01'],
  x: ['0.5', '-2', '0.1', '7', '0.30000000000000004', '1e+100'],
  word: ['a', 'A', 'a ', 'á', '', 'B', "it's", 'a\\b', '10', '9', '😀', '\uff21', '%', 'a*', '?'],
  ok: ['true', 'false'],
  day: ['2024-02-29', '1969-12-31', '2024-03-01'],
  at: ['2024-02-29 23:30:00+00', '2024-03-01 00:00:00.001+00', '1999-12-31 12:00:00+00'],
};
type Name = keyof typeof VALUES;
const NAMES = Object.keys(VALUES) as Name[];

export const SCHEMA =
  'id INT, n INT, big BIGINT, price DECIMAL(7,2), x DOUBLE PRECISION, word TEXT, ok BOOLEAN, day DATE, at TIMESTAMPTZ';
export const COLUMNS = ['id', ...NAMES];

const cells = NAMES.map((name) => fc.option(fc.constantFrom(...VALUES[name]), { freq: 6 }));
export const ROWS = fc
  .sample(fc.tuple(...cells), { seed: 1, numRuns: 60, unbiased: true })
  .map((row, id) => [String(id), ...row]);

export const quoted = (text: string | null) => (text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`);

const oneOf = fc.constantFrom;
const name = oneOf(...NAMES, 'word', 'word');
const operator = oneOf('=', '<>', '<', '>=', 'IS DISTINCT FROM');

function conditionOn(table: string): fc.Arbitrary<string> {
  const simple = name.chain((column) => {
    const [subject, value] = [`${table}.${column}`, oneOf(...VALUES[column]).map(quoted)];
    return fc.oneof(
      { weight: 4, arbitrary: fc.tuple(operator, value).map(([op, right]) => `${subject} ${op} ${right}`) },
      fc.tuple(value, value, oneOf('', ', NULL')).map(([a, b, more]) => `${subject} IN (${a}, ${b}${more})`),
      fc.tuple(value, value).map(([a, b]) => `coalesce(${subject}, ${a}) <= ${b}`),
      oneOf(`${subject} IS NULL`, `${subject} IS NOT NULL`),
    );
  });
  const special = oneOf(
    ...["'a%'", "'_'", "'%a%'", "'a*%'", "'a\\\\%'", "'a'", "'?%'"].map((pattern) => `@word LIKE ${pattern}`),
    ...['@n % 2 = -1', '@n / 2 = -3', '@n < @big', '@n = @price', '@price * @price > 2.25', '@n < @x', '@ok'],
    ...['1 - @price > 0', "upper(@word) = 'A'", "CASE WHEN @ok THEN @word ELSE 'a' END = 'a'", '@n > 0.5'],
  ).map((condition) => condition.replaceAll('@', `${table}.`));
  const leaf = fc.oneof(simple, simple, special);
  const pair = fc.tuple(leaf, oneOf('AND', 'OR'), leaf).map((parts) => `(${parts.join(' ')})`);
  return fc.oneof(
    leaf,
    leaf,
    pair,
    fc.oneof(leaf, pair).map((condition) => `NOT (${condition})`),
  );
}

const where = fc.oneof(
  fc.constant(''),
  conditionOn('a').map((condition) => `WHERE ${condition}`),
);
const order = fc.tuple(oneOf('ASC', 'DESC'), oneOf('NULLS FIRST', 'NULLS LAST')).map((words) => words.join(' '));
const aggregate = fc.oneof(
  name.chain((column) =>
    oneOf(`count(a.${column})`, `count(DISTINCT a.${column})`, `min(a.${column})`, `max(a.${column})`),
  ),
  oneOf('n', 'big', 'price').chain((column) =>
    oneOf(`sum(a.${column})`, `avg(a.${column})`, `sum(DISTINCT a.${column})`),
  ),
  oneOf('count(*)', 'sum(a.price * (1 - a.price))', 'sum(a.n) / 2'),
  conditionOn('a').map((condition) => `count(*) FILTER (WHERE ${condition})`),
);
const joinKey = fc.oneof(
  name.map((column) => `a.${column} = b.${column}`),
  oneOf('a.n = b.big', 'a.id = b.n'),
);
const join = fc
  .tuple(oneOf('JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'), joinKey, conditionOn('b'))
  .map(([type, key, condition]) => `$t a ${type} $t b ON ${key} AND ${condition}`);
const from = fc.oneof(fc.constant('$t a'), join);

/** `$t` stands for the table. Where there is a LIMIT, the order leaves no ties. */
export const QUERY = fc.oneof(
  fc.tuple(name, conditionOn('a')).map(([column, condition]) => `SELECT id, ${column} FROM $t a WHERE ${condition}`),
  fc
    .tuple(where, oneOf(0, 5, 100))
    .map(([filter, count]) => `SELECT count(*) FROM (SELECT 1 FROM $t a ${filter} LIMIT ${count}) s`),
  fc
    .tuple(name, where, order, oneOf(0, 3))
    .map(([key, filter, by, skip]) => `SELECT * FROM $t a ${filter} ORDER BY ${key} ${by}, id LIMIT 20 OFFSET ${skip}`),
  fc
    .tuple(aggregate, aggregate, from, where)
    .map(([a, b, tables, filter]) => `SELECT ${a}, ${b} FROM ${tables} ${filter}`),
  fc
    .tuple(name, aggregate, from, where, oneOf('', 'HAVING count(*) > 4', 'ORDER BY 2 DESC, 1 LIMIT 3'))
    .map(([key, call, tables, filter, tail]) => `SELECT a.${key}, ${call} FROM ${tables} ${filter} GROUP BY 1 ${tail}`),
  fc
    .tuple(name, join, where)
    .map(([column, tables, filter]) => `SELECT a.id, b.id, b.${column} FROM ${tables} ${filter}`),
  fc
    .tuple(oneOf('EXISTS', 'NOT EXISTS'), joinKey, conditionOn('b'))
    .map(([test, key, also]) => `SELECT id FROM $t a WHERE ${test} (SELECT 1 FROM $t b WHERE ${key} AND ${also})`),
  fc
    .tuple(name, conditionOn('a'))
    .map(
      ([key, test]) =>
        `SELECT a.id, b.one, b.c FROM $t a LEFT JOIN (SELECT ${key}, 1 AS one, count(*) AS c FROM $t GROUP BY 1) b ON a.${key} = b.${key} AND ${test}`,
    ),
);
