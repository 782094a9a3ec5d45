// Times the Parquet reader alone beside DuckDB, each on one thread, in CPU time. Both sum what they read.
// Usage: node bench/parquet.mjs LINEITEM.parquet [PATTERN]
import { DuckDBInstance } from '@duckdb/node-api';
import { openParquet } from '../dist/connectors/parquet/open.js';
import { readParquet } from '../dist/connectors/parquet/read.js';

const [path, pattern = ''] = process.argv.slice(2);
const RUNS = 3;
const BATCH_ROWS = 4096;

const context = { dialect: 'postgres', timeZone: 'UTC', resolvePath: (given) => given };
const source = await openParquet({ format: 'parquet', options: { path } }, context);
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const indexOf = (name) => source.schema.findIndex((field) => field.name === name);

// The filtered scans keep the rows whose l_suppkey, which is uniform from 1 to 10,000 at scale 1, is at most `limit`.
const FETCHED = ['l_orderkey', 'l_quantity', 'l_extendedprice', 'l_discount', 'l_shipdate', 'l_shipmode'];
const scans = [
  ...source.schema.map(({ name }) => ({ name, columns: [name] })),
  ...[10, 200, 2000, 5000, 9900].map((limit) => ({ name: `filter ${limit / 100}%`, columns: FETCHED, limit })),
].filter((scan) => scan.name.match(pattern));

function sumNumbers(values, length) {
  let sum = 0;
  for (let row = 0; row < length; row++) sum += values[row];
  return sum;
}

function sumLengths({ starts, ends, codes }, length) {
  let sum = 0;
  if (codes) for (let row = 0; row < length; row++) sum += ends[codes[row]] - starts[codes[row]];
  else for (let row = 0; row < length; row++) sum += ends[row] - starts[row];
  return sum;
}

function sumColumn(column, length) {
  const { validity, values, starts, ends, codes } = column;
  if (validity === null) return values ? sumNumbers(values, length) : sumLengths(column, length);
  let sum = 0;
  for (let row = 0; row < length; row++) {
    const entry = codes ? codes[row] : row;
    sum += ((validity[row >> 3] >> (row & 7)) & 1) * (values ? values[row] : ends[entry] - starts[entry]);
  }
  return sum;
}

function selectAtMost(values, length, limit, passed) {
  let count = 0;
  for (let row = 0; row < length; row++) {
    passed[count] = row;
    count += (values[row] - limit - 1) >>> 31;
  }
  return count;
}

async function scanOurs({ columns, limit }) {
  const request = { columns: [...columns, ...(limit ? ['l_suppkey'] : [])].map(indexOf), filters: [] };
  const select = (batch, passed) => selectAtMost(batch.columns[0].values, batch.length, limit, passed);
  const rowFilter = limit ? { columns: [columns.length], select } : undefined;
  const sums = columns.map(() => 0);
  for (const split of await source.splits(request)) {
    for (const batch of readParquet(split, request, { batchRows: BATCH_ROWS, rowFilter })) {
      for (let index = 0; index < sums.length; index++) sums[index] += sumColumn(batch.columns[index], batch.length);
    }
  }
  return sums;
}

async function scanDuckDb({ columns, limit }) {
  const sums = columns.map((name) => {
    const { kind, scale = 0 } = source.schema[indexOf(name)].type;
    const term = { string: `strlen(${name})`, date: `${name} - DATE '1970-01-01'` }[kind] ?? name;
    return `(sum(${term}) * ${10 ** scale})::DOUBLE`;
  });
  const sql = `SELECT ${sums} FROM '${path}' ${limit ? `WHERE l_suppkey <= ${limit}` : ''}`;
  return (await duckdb.runAndReadAll(sql)).getRows()[0];
}

async function fastest(run) {
  let milliseconds = Number.POSITIVE_INFINITY;
  let answer;
  for (let turn = 0; turn < RUNS; turn++) {
    const before = process.cpuUsage();
    answer = await run();
    const { user, system } = process.cpuUsage(before);
    milliseconds = Math.min(milliseconds, (user + system) / 1000);
  }
  return { milliseconds, answer: String(answer) };
}

console.log(`${'scan'.padEnd(16)} Firesteel    DuckDB  ratio`);
let logRatios = 0;
for (const scan of scans) {
  const ours = await fastest(() => scanOurs(scan));
  const theirs = await fastest(() => scanDuckDb(scan));
  if (ours.answer !== theirs.answer) throw new Error(`${scan.name}: ${ours.answer} is not ${theirs.answer}`);
  const ratio = ours.milliseconds / theirs.milliseconds;
  logRatios += Math.log(ratio);
  const times = [ours, theirs].map(({ milliseconds }) => `${milliseconds.toFixed(1)} ms`.padStart(10));
  console.log(`${scan.name.padEnd(16)}${times.join('')}${ratio.toFixed(2).padStart(7)}`);
}
console.log(`geometric mean of ratios: ${Math.exp(logRatios / scans.length).toFixed(2)}`);
