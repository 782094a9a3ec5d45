// Finds the restaurants that two guides both list, by their phone numbers, and serves the result to psql.
// Run it from the project's root: npx tsx examples/restaurants.ts [PORT]
import { once } from 'node:events';
import { Session, t } from 'firesteel';

function cleanPhone(written: string): string | null {
  const digits = written.replace(/\D/g, '');
  return digits.length >= 10 ? digits.slice(-10) : null;
}

const session = await Session.create();
await session.udf.register('clean_phone', cleanPhone, { params: [t.string], returns: t.nullable(t.string) });
await session.read.csv('examples/inputs/red-guide.csv', { header: true }).createOrReplaceTempView('red');
await session.read.json('examples/inputs/green-guide.jsonl').createOrReplaceTempView('green');

const duplicates = session.sql(`
  SELECT red.name, green.title, clean_phone(red.phone) AS phone
  FROM red JOIN green ON clean_phone(red.phone) = clean_phone(green.telephone)
  ORDER BY red.name`);
await duplicates.show();
await duplicates.createOrReplaceTempView('duplicates');

const { host, port } = await session.serve({ port: Number(process.argv[2] ?? 15432) });
const interrupted = once(process, 'SIGINT');
console.log(`Until Ctrl-C, try: psql -h ${host} -p ${port} firesteel -c 'SELECT * FROM duplicates'`);
await interrupted;
await session.close();
