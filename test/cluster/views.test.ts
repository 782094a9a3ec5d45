// When the views of files are made and dropped, with a list of commands in place of a cluster.
import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FileViews } from '../../dist/connectors/spark/views.js';

const FILES = { sql: { text: 'any relation' } };

function recorded(outcome: (signal: AbortSignal) => Promise<void> = async () => {}) {
  const commands: string[] = [];
  const views = new FileViews((plan, signal) => {
    commands.push(
      'command' in plan
        ? `CREATE ${plan.command.createView.name}`
        : (JSON.stringify(plan).match(/DROP[^"]*/)?.[0] ?? ''),
    );
    return outcome(signal);
  });
  const use = async (table: string, version: string) => {
    const loan = views.borrow(table, version, FILES);
    await loan.created.finally(loan.giveBack);
    return loan.name;
  };
  return { commands, views, use };
}

test('a view serves every query until its files change', async () => {
  const { commands, use } = recorded();
  expect([await use('t', 'a'), await use('t', 'a'), await use('t', 'b')]).toEqual(['files_1', 'files_1', 'files_2']);
  expect(commands).toEqual(['CREATE files_1', 'CREATE files_2', 'DROP VIEW IF EXISTS files_1']);
});

test('a view that is out of date is kept for the query that has it', async () => {
  const { commands, views, use } = recorded();
  const loan = views.borrow('t', 'a', FILES);
  await use('t', 'b');
  expect(commands).toEqual(['CREATE files_1', 'CREATE files_2']);
  loan.giveBack();
  expect(commands.at(-1)).toBe('DROP VIEW IF EXISTS files_1');
});

test('the view that was used longest ago makes room', async () => {
  const { commands, use } = recorded();
  for (let table = 1; table <= 200; table++) await use(`t${table}`, 'a');
  await use('t1', 'a');
  await use('one more', 'a');
  expect(commands.filter((command) => command.startsWith('DROP'))).toEqual(['DROP VIEW IF EXISTS files_2']);
});

test('a failure is not kept', async () => {
  let isDown = true;
  const { use } = recorded(() => (isDown ? Promise.reject(new Error('down')) : Promise.resolve()));
  await expect(use('t', 'a')).rejects.toThrow('down');
  isDown = false;
  expect(await use('t', 'a')).toBe('files_2');
});

test('making a view stops with the last query that waits for it', async () => {
  const signals: AbortSignal[] = [];
  const { views } = recorded((signal) => new Promise(() => signals.push(signal)));
  const [first, second] = [views.borrow('t', 'a', FILES), views.borrow('t', 'a', FILES)];
  first.giveBack();
  await turn();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  second.giveBack();
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});
