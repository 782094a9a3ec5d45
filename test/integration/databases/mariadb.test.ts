import { expect, test } from 'vitest';
import { typeName } from '../../../dist/columnar/types.js';
import { COLUMNS, SCHEMA } from '../../connectors/pushdown/queries.js';
import { mariadb } from './servers.js';
import { testDatabase } from './shared.js';

/** Such a server pays no heed to the character set that a client asks for as it connects. */
const start = () => mariadb(['--skip-character-set-client-handshake', '--character-set-server=latin1']);

const { session, view, run } = testDatabase(start, {
  dialect: 'mysql',
  createSubject: `CREATE TABLE subject (${SCHEMA.replace('TEXT', 'VARCHAR(20)').replace('TIMESTAMPTZ', 'TIMESTAMP(6) NULL')},
    ${COLUMNS.map((name) => `INDEX (${name})`)})`,
  numbers: (count) => `SELECT CAST(seq AS SIGNED) AS n FROM seq_1_to_${count}`,
  connectionId: 'connection_id()',
  slowQuery: 'SELECT sum(seq % 7) AS needle FROM seq_1_to_100000000000',
});

/** The remote type and a value in its syntax, then ours and the value as we print it. */
const TYPES = [
  ['BOOLEAN', 'TRUE', 'boolean', 't'],
  ['TINYINT UNSIGNED', '255', 'smallint', '255'],
  ['INT UNSIGNED ZEROFILL', '42', 'bigint', '42'],
  ['BIGINT UNSIGNED', '18446744073709551615', 'decimal(20,0)', '18446744073709551615'],
  ['DECIMAL(9, 2)', '-1.5', 'decimal(9,2)', '-1.50'],
  ['DECIMAL(50, 1)', `1${'0'.repeat(45)}`, 'numeric', `1${'0'.repeat(45)}.0`],
  ['FLOAT', '1234567.5', 'float', '1.2345675e+06'],
  ['DOUBLE', '0.30000000000000004e0', 'double', '0.30000000000000004'],
  ['BIT(1)', '1', 'boolean', 't'],
  ['BIT(10)', '513', 'bigint', '513'],
  ['BIT(40)', '4294967296', 'bigint', '4294967296'],
  ['YEAR', '2024', 'smallint', '2024'],
  ['VARCHAR(5) CHARACTER SET latin1', "'é '", 'string', 'é '],
  ["ENUM('b', 'a')", "'a'", 'string', 'a'],
  ['POINT', 'POINT(0, 0)', 'binary', `\\x0000000001010000${'00'.repeat(17)}`],
  ['JSON', `'{"a":  9007199254740993}'`, 'string', '{"a":  9007199254740993}'],
  ['BLOB', "x'00ff'", 'binary', '\\x00ff'],
  ['TIME(6)', "'23:59:59.999999'", 'time', '23:59:59.999999'],
  ['DATETIME(6)', "'2024-01-02 03:04:05.000006'", 'timestamp_ntz', '2024-01-02 03:04:05.000006'],
  ['TIMESTAMP NULL', "'2024-01-02 05:30:00'", 'timestamp', '2024-01-02 00:00:00+00'],
  ['UUID', "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", 'string', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
];

test('types are read and written exactly', async () => {
  await run(`
    CREATE TABLE typed (${TYPES.map(([type], index) => `\`C \`\`${index}?\` ${type}`)});
    INSERT INTO typed VALUES (${TYPES.map(([, value]) => value)}), (NULL${', NULL'.repeat(TYPES.length - 1)})`);
  await view('typed', "dbtable 'shop.typed'");
  await session.run('INSERT INTO typed SELECT * FROM typed');
  const { schema, rows } = await session.run('SELECT * FROM typed');
  expect(schema.map(({ type }) => typeName(type))).toEqual(TYPES.map(([, , name]) => name));
  const both = [TYPES.map(([, , , text]) => text), TYPES.map(() => null)];
  expect(rows).toEqual([...both, ...both]);
});

test("years, enums, other character sets and long text compare as the engine's values do", async () => {
  await run(`
    CREATE TABLE quirks (y YEAR, e ENUM('b', 'a'), l CHAR(3) CHARACTER SET latin1, t TEXT, u BIGINT UNSIGNED);
    INSERT INTO quirks VALUES (2024, 'b', '€', CONCAT(REPEAT('x', 5000), 'b'), 5), (2023, 'a', 'é', CONCAT(REPEAT('x', 5000), 'a'), 6)`);
  await view('quirks', "dbtable 'quirks'");
  expect(await session.rows("SELECT count(*) FROM quirks WHERE y = 24 OR l = '😀' OR e = '1'")).toEqual([['0']]);
  expect(await session.rows('SELECT min(e), max(l), sum(1 - u) FROM quirks')).toEqual([['a', '€', '-9']]);
  expect(await session.rows('SELECT y FROM quirks ORDER BY t LIMIT 1')).toEqual([['2023']]);
});

test.each([
  ['DATE', "'0000-00-00'"],
  ['TIME', "'100:00:00'"],
  ['BOOLEAN', '2'],
])('a %s that the engine cannot hold is an error', async (type, value) => {
  await run(`CREATE OR REPLACE TABLE odd (v ${type}); INSERT INTO odd VALUES (${value})`);
  await view('odd', "dbtable 'odd'");
  await expect(session.run('SELECT * FROM odd')).rejects.toThrow(/in column "v"/);
});

test('reading cannot write', async () => {
  await run('CREATE SEQUENCE counter');
  await expect(view('counting', "query 'SELECT nextval(counter) AS n'")).rejects.toMatchObject({ code: '25006' });
});

test('a table without transactions is not written to', async () => {
  await run('CREATE TABLE plain (n INT) ENGINE = MyISAM');
  await view('plain', "dbtable 'plain'");
  await expect(session.run('INSERT INTO plain VALUES (1)')).rejects.toMatchObject({ code: '0A000' });
});

test('text of different collations can be mixed', async () => {
  await run(`
    CREATE TABLE mixed (a CHAR(3) COLLATE utf8mb4_unicode_ci, b CHAR(3) COLLATE utf8mb4_swedish_ci, c CHAR(3) CHARSET latin1, d CHAR(3) CHARSET cp1251);
    INSERT INTO mixed VALUES (NULL, 'é', NULL, 'я'), ('e', 'E', 'é', NULL)`);
  await view('mixed', "dbtable 'mixed'");
  const query = `SELECT max(coalesce(a, b)), max(coalesce(c, d)), max(CASE WHEN a = b THEN c ELSE '😀' END) FROM mixed`;
  expect(await session.rows(query)).toEqual([['é', 'я', '😀']]);
});

test('text outside the character set of the server is read and written whole', async () => {
  await run("CREATE TABLE wide (t VARCHAR(5)); INSERT INTO wide VALUES (_utf8mb4 x'F09F9880')");
  await view('wide', "dbtable 'wide'");
  await session.run("INSERT INTO wide VALUES ('я')");
  expect(await session.rows('TABLE wide')).toEqual([['😀'], ['я']]);
  expect(await run('SELECT hex(t) FROM wide')).toEqual([['F09F9880'], ['D18F']]);
});

test('a zero date is not NULL', async () => {
  await run("CREATE TABLE zeros (d DATE NOT NULL, t DATETIME NOT NULL); INSERT INTO zeros VALUES ('0000-00-00', 0)");
  await view('zeros', "dbtable 'zeros'");
  expect(await session.rows('SELECT count(*) FROM zeros WHERE d IS NULL OR t IS NULL')).toEqual([['0']]);
});
