// A custom source: a web server's log in the Common Log Format. docs/custom-sources.md shows how to load it.
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';

const LINE = /^(\S+) \S+ \S+ \[(\d+)\/(\w+)\/(\d+):([^\]]+)\] "(\S+) (\S+)[^"]*" (\d+) (\d+|-)/;

/** @type {import('firesteel').CustomSource} */
export default {
  name: 'access_log',
  options: ['path'],
  open({ path }, { resolvePath }) {
    if (!path) throw new Error('the option "path" is needed');
    const file = resolvePath(path);
    return {
      schema: 'client STRING, at TIMESTAMP, method STRING, url STRING, status INT, bytes BIGINT',
      async *read({ signal }) {
        for await (const line of createInterface({ input: createReadStream(file, { signal }) })) {
          const match = LINE.exec(line);
          if (!match) throw new Error(`not a log line: ${line}`);
          const [, client, day, month, year, time, method, url, status, bytes] = match;
          const at = new Date(`${day} ${month} ${year} ${time}`);
          yield { client, at, method, url, status: Number(status), bytes: bytes === '-' ? null : BigInt(bytes) };
        }
      },
    };
  },
};
