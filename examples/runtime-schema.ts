// Builds a schema at run time, for a text file whose first line gives each column's name and type.
// Run it from the project's root: npx tsx examples/runtime-schema.ts
import { Session, t } from 'firesteel';

const TYPES = { string: t.string, int: t.int, double: t.double, boolean: t.boolean };

const session = await Session.create();
const lines = session.read.text('examples/inputs/stations.txt').as(t.string);
const header = (await lines.first()) ?? '';
const columns = header.split('|').map((column) => column.split(':') as [string, keyof typeof TYPES]);

const Texts = t.struct(Object.fromEntries(columns.map(([name]) => [name, t.nullable(t.string)])));
const Station = t.struct(Object.fromEntries(columns.map(([name, type]) => [name, t.nullable<unknown>(TYPES[type])])));

const stations = lines
  .offset(1)
  .map((line) => Object.fromEntries(line.split('|').map((text, index) => [columns[index][0], text || null])), Texts)
  .as(Station);

await stations.printSchema();
await stations.createOrReplaceTempView('stations');
await session.sql`SELECT station, rainfall FROM stations WHERE altitude > ${300} ORDER BY station`.show();
await session.close();
