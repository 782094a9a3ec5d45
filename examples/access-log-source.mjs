// A custom source: a web server's log in the Common Log Format. docs/custom-sources.md shows how to load it.
import { open } from 'node:fs/promises';

const LINE = /^(\S+) \S+ \S+ \[(\d+)\/(\w+)\/(\d+):([^\]]+)\] "(\S+) (\S+)[^"]*" (\d+) (\d+|-)/;

function rowOf(line) {
  const match = LINE.exec(line);
  if (!match) throw new Error(`not a log line: ${line}`);
  const [, client, day, month, year, time, method, url, status, bytes] = match;
  const at = new Date(`${day} ${month} ${year} ${time}`);
  return { client, at, method, url, status: Number(status), bytes: bytes === '-' ? null : BigInt(bytes) };
}

/** @type {import('firesteel').CustomSource} */
export default {
  name: 'access_log',
  options: ['path'],
  open({ path }, { resolvePath }) {
    if (!path) throw new Error('the option "path" is needed');
    const allowed = resolvePath(path);
    return {
      schema: 'client STRING, at TIMESTAMP, method STRING, url STRING, status INT, bytes BIGINT',
      async *read() {
        const file = await open(allowed);
        try {
          for await (const line of file.readLines()) yield rowOf(line);
        } finally {
          await file.close();
        }
      },
    };
  },
};
