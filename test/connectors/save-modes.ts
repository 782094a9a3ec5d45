// Spark's save modes, as every database must have them.
import { expect } from 'vitest';
import { batchOf } from '../../dist/columnar/builder.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimalType,
  STRING,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../dist/columnar/types.js';
import { type JdbcWrite, writeJdbc } from '../../dist/connectors/jdbc/write.js';
import { scan } from './support.js';

const TYPES = [BIGINT, decimalType(9, 2), DOUBLE, STRING, BOOLEAN, DATE, TIMESTAMP, TIMESTAMPTZ, BINARY];
const ROW = [
  2n ** 63n - 1n,
  -150,
  0.1,
  "😀'\\",
  true,
  19_724,
  1_704_164_645_000_006,
  1_704_164_645_000_006,
  Uint8Array.of(0, 255),
];

export async function checkSaveModes(connection: Record<string, string>): Promise<void> {
  const options = { ...connection, dbtable: 'saved', batchsize: '1' };
  const context = { dialect: 'postgres', timeZone: 'UTC', resolvePath: (path: string) => path } as const;
  const schema = TYPES.map((type, index) => ({ name: `Column ${index}`, type }));
  const save = (mode: JdbcWrite['mode'], fails = false) => {
    async function* batches() {
      yield batchOf(TYPES, [ROW]);
      if (fails) throw new Error('the query failed');
    }
    return writeJdbc({ format: 'jdbc', options }, { schema, batches: batches(), mode }, context);
  };
  const saved = async () => (await scan('jdbc', options)).rows;

  await expect(save('append', true)).rejects.toThrow('the query failed');
  await expect(saved()).rejects.toMatchObject({ code: '42P01' });
  expect(await save('errorifexists')).toBe(1);
  await expect(save('errorifexists')).rejects.toMatchObject({ code: '42P07' });
  expect(await save('ignore')).toBe(0);
  await save('append');
  await expect(save('overwrite', true)).rejects.toThrow('the query failed');
  expect(await saved()).toEqual([ROW, ROW]);
  await save('overwrite');
  expect(await saved()).toEqual([ROW]);
}
