import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  Int32,
  MessageHeader,
  MetadataVersion,
  Table,
  tableFromArrays,
  tableToIPC,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import { Endianness } from 'apache-arrow/fb/endianness';
import { Message } from 'apache-arrow/fb/message';
import { Schema } from 'apache-arrow/fb/schema';
import { Builder } from 'flatbuffers';
import { expect, test } from 'vitest';
import { expectCleanRefusals, expectDamageNoticed, scan, scratchFolder } from './support.js';

const { write } = scratchFolder();
const sample = (name: string) => fileURLToPath(new URL(`samples/${name}`, import.meta.url));

const EXPECTED = {
  'flag boolean': true,
  'large bigint': -(2n ** 63n),
  'unsigned decimal(20,0)': 2n ** 64n - 1n,
  'single float': 1.5,
  'price decimal(30,2)': -123456789012345678901234n,
  'small_price decimal(5,2)': -5,
  'day date': -1,
  'clock time': 3_723_004_000,
  'instant timestamp': 1_700_000_000_123_456,
  'span interval': { months: 0, days: 0, micros: 90_000_000 },
  'note string': 'é'.repeat(40),
  'viewed string': 'longer than twelve bytes',
  'code string': 'a',
  'list array<smallint>': [1, null],
  'pair array<int>': [1, 2],
  'pairs map<string,double>': { keys: ['k'], values: [0.5] },
  'nested struct<bytes:binary,nothing:void>': [Uint8Array.of(1), null],
};

test.each(['lz4.arrow', 'zstd.arrows'])('%s from pyarrow has its types and values', async (name) => {
  const { columns, rows } = await scan('arrow', { path: sample(name) }, { batchRows: 7 });
  const values = Object.values(EXPECTED);
  expect(columns).toBe(Object.keys(EXPECTED).join(', '));
  expect(rows).toEqual(Array.from({ length: 100 }, (_, row) => (row % 2 === 0 ? values : values.map(() => null))));
});

test('blocks of LZ4 refer to those before them', async () => {
  const { rows } = await scan('arrow', { path: sample('blocks.arrow') });
  expect(rows.flat()).toEqual(Array.from({ length: 30_000 }, (_, n) => n % 7));
});

test('a stream may replace its dictionaries', async () => {
  const first = tableFromArrays({ code: ['a', 'b', 'a'] });
  const second = new Table({ code: vectorFromArray(['c', 'a'], first.schema.fields[0].type) });
  const { rows } = await scan('arrow', { path: write(tableToIPC(first.concat(second), 'stream')) });
  expect(rows.flat()).toEqual(['a', 'b', 'a', 'c', 'a']);
});

test('a stream that is cut between two messages is read, with a notice', async () => {
  const bytes = tableToIPC(tableFromArrays({ n: Int32Array.of(1, 2) }), 'stream');
  expect((await scan('arrow', { path: write(bytes) })).tallies).toEqual({});
  const afterSchema = 8 + Buffer.from(bytes).readInt32LE(4);
  for (const [end, rows] of [
    [-8, [1, 2]],
    [afterSchema, []],
  ] as const) {
    const cut = await scan('arrow', { path: write(bytes.subarray(0, end)) });
    expect(cut.rows.flat()).toEqual(rows);
    expect(Object.keys(cut.tallies)).toEqual([expect.stringContaining('may be cut short')]);
  }
});

test('big-endian data is refused', async () => {
  const builder = new Builder();
  const schema = Schema.createSchema(builder, Endianness.Big, Schema.createFieldsVector(builder, []), 0, 0);
  builder.finish(Message.createMessage(builder, MetadataVersion.V5, MessageHeader.Schema, schema, 0n, 0));
  const metadata = builder.asUint8Array();
  const prefix = Buffer.from(Int32Array.of(-1, metadata.length).buffer);
  await expect(scan('arrow', { path: write(Buffer.concat([prefix, metadata])) })).rejects.toMatchObject({
    code: '0A000',
  });
});

test('damage gives an error that names the file', async () => {
  const table = new Table({ n: vectorFromArray([1, null], new Int32()), s: vectorFromArray(['a', 'bc'], new Utf8()) });
  await expectDamageNoticed('arrow', Buffer.from(tableToIPC(table, 'stream')), write);
  await expectDamageNoticed('arrow', readFileSync(sample('lz4.arrow')), write);
  await expectCleanRefusals('arrow', readFileSync(sample('zstd.arrows')), write);
});

test('a schema that claims millions of fields is refused at once', async () => {
  const bytes = Buffer.from(tableToIPC(new Table({ n: vectorFromArray([1], new Int32()) }), 'stream'));
  // The length of the list of fields is the first 1 among the schema's words.
  const words = new Int32Array(Uint8Array.from(bytes).buffer);
  bytes.writeInt32LE(0x7000_0000, 4 * words.indexOf(1));
  await expect(scan('arrow', { path: write(bytes) })).rejects.toThrow(/its metadata is damaged/);
});
