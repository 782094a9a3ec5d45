import { spawn } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Engine, TextRows } from './engines.js';
import { pythonTool } from './python.js';

/** Installs Spark if need be, and gives the way to start it: pyspark in local mode. */
export function sparkStarter(threads: number): () => Engine {
  const python = pythonTool('bench-spark', 'python');
  return () => {
    const peer = spawn(python, [fileURLToPath(new URL('spark_peer.py', import.meta.url)), String(threads)], {
      cwd: os.tmpdir(),
      env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: python },
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const replies = createInterface(peer.stdout)[Symbol.asyncIterator]();
    return {
      async rows(sql) {
        peer.stdin.write(`${JSON.stringify(sql)}\n`);
        const { value, done } = await replies.next();
        if (done) throw new Error('Spark ended. It needs Java 17 or later.');
        const { rows, error } = JSON.parse(value) as { rows: TextRows; error?: string };
        if (error) throw new Error(`Spark: ${error}`);
        return rows;
      },
      async close() {
        peer.stdin.end();
        await once(peer, 'exit');
      },
    };
  };
}
