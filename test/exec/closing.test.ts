import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const moduleAt = (path: string) => JSON.stringify(new URL(`../../dist/${path}`, import.meta.url).href);

// It needs a process of its own, in which nothing else keeps the event loop alive.
test('a reply that arrives while a worker ends does not let the process exit early', () => {
  const script = `
    const { WorkerThread } = await import(${moduleAt('exec/threads/worker-thread.js')});
    const { createCounters } = await import(${moduleAt('exec/memory/budget.js')});
    const thread = new WorkerThread({ counters: createCounters(), limitBytes: 2 ** 30, threads: 1 });
    const call = () => thread.call({ queryId: 0, method: 'close', argument: undefined }).catch(() => {});
    await call();
    call();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    await thread.terminate(new Error('closed'));
    console.log('ended');`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' })).toBe('ended\n');
});
