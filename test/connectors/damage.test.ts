// Text has no structure that a cut must break, so only the errors are checked.
import { test } from 'vitest';
import { expectCleanRefusals, scratchFolder } from './support.js';

const { write } = scratchFolder();

const CSV = 'id,name,day,price\r\n1,"a ""b"", é",2024-02-29,1.50\r\n2,,2024-03-01 10:00:00,-3e2\n3,"x\ny",,\n';
const RECORD = '{"id":1,"s":"\\u00e9\\n é","list":[1,-2.5e3,null],"in":{"day":"2024-02-29","ok":true}}';

test.each<[string, string, Buffer, Record<string, string>?]>([
  ['CSV', 'csv', Buffer.from(CSV)],
  ['CSV in UTF-16', 'csv', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
  ['CSV that keeps bad rows', 'csv', Buffer.from(CSV), { mode: 'PERMISSIVE', splitBytes: '30' }],
  ['JSON lines', 'json', Buffer.from(`${RECORD}\n${RECORD}\n`)],
  ['JSON in an array', 'json', Buffer.from(`[\n${RECORD},\n${RECORD}\n]`)],
  ['lines', 'text', Buffer.from('one\r\ntwo é\n\nfour')],
])('damage to %s gives rows or an error that names the file', async (_, format, bytes, options) => {
  await expectCleanRefusals(format, bytes, write, options);
});
