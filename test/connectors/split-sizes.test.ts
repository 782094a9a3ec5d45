import { afterAll, expect, test } from 'vitest';
import { openInstance, TestSession } from '../support/sql.js';
import { scan, scratchFolder } from './support.js';

const { path: top, write } = scratchFolder();
const instance = openInstance();
afterAll(() => instance.close());
const sql = new TestSession(instance);

const BYTES = 100_000;

async function expectLarge(format: string, path: string) {
  const { splits } = await scan(format, { path });
  expect(splits.map(({ bytes }: any) => Math.round(bytes / BYTES))).toEqual([1]);
}

// The engine goes by the bytes to keep such a scan off the thread that serves sockets.
test.each(['parquet', 'csv', 'json', 'avro', 'arrow'])(
  'a split of one long row of %s says how large it is',
  async (format) => {
    const compression = format === 'parquet' ? 'snappy' : 'none';
    await sql.run(`COPY (SELECT repeat('x', ${BYTES}) AS a, 1 AS k) TO '${top}/${format}'
    (FORMAT ${format}, PARTITION_BY k, compression '${compression}')`);
    await expectLarge(format, `${top}/${format}`);
  },
);

test.each(['text', 'xml'])('so does one of %s', (format) =>
  expectLarge(format, write(`<rows><row><a>${'x'.repeat(BYTES)}</a></row></rows>`)),
);
