import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { startServers, type Target, withClient } from './servers.js';

const servers = await startServers();
afterAll(servers.stop);

const [, ...queries] = readFileSync(new URL('catalog-queries.sql', import.meta.url), 'utf8').split('\n\n');

function answer(target: Target, text: string): Promise<unknown> {
  return withClient(target, async (client) => {
    const { fields, rows } = await client.query({ text, rowMode: 'array', types: { getTypeParser: () => String } });
    return { columns: fields.map((field) => `${field.name} ${field.dataTypeID}`), rows };
  });
}

test.each(queries.map((text) => [text.slice('-- '.length, text.indexOf('\n')), text]))('%s', async (_name, text) => {
  const [actual, expected] = await servers.both((target) => answer(target, text));
  expect(actual).toEqual(expected);
});
