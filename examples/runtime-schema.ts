// Builds a schema at run time, for a text file whose first line gives each column's name and type.
// Run it from the project's root: npx tsx examples/runtime-schema.ts
import { readFile } from 'node:fs/promises';
import { type Encoder, Session, t } from 'firesteel';

const PATH = 'examples/inputs/stations.txt';
const TYPES: Record<string, Encoder> = { string: t.string, int: t.int, double: t.double, boolean: t.boolean };

const [header] = (await readFile(PATH, 'utf8')).split('\n', 1);
const fields = header.split('|').map((column) => {
  const [name, type] = column.split(':');
  return [name, t.nullable(TYPES[type])] as const;
});

const session = await Session.create();
const stations = session.read.schema(t.struct(Object.fromEntries(fields))).csv(PATH, { sep: '|', header: true });

await stations.printSchema();
await stations.createOrReplaceTempView('stations');
await session.sql`SELECT station, rainfall FROM stations WHERE altitude > ${300} ORDER BY station`.show();
await session.close();
