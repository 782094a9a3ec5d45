import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { scratchFolder } from '../../connectors/support.js';

function installed(name: string): string {
  const path = fileURLToPath(new URL(`../../../.cache/services/${name}`, import.meta.url));
  if (!existsSync(path)) throw new Error(`${path} is missing: run .ci/install-services`);
  return path;
}

/** Runs a server until the file's tests end. `announcement` finds its port in what it prints. */
function startService(command: string, args: string[], announcement: RegExp): Promise<number> {
  const child = spawn(command, args);
  afterAll(() => void child.kill('SIGKILL'));
  return new Promise((resolve, reject) => {
    let printed = '';
    const listen = (chunk: Buffer) => {
      printed = (printed + chunk).slice(-10_000);
      const port = announcement.exec(printed)?.[1];
      if (port) resolve(Number(port));
    };
    child.stdout.on('data', listen);
    child.stderr.on('data', listen);
    child.on('error', reject).on('exit', () => reject(new Error(`${command} ended:\n${printed}`)));
  });
}

/** An S3 mock. Gives its port. */
export function startMoto(): Promise<number> {
  return startService(installed('moto/bin/moto_server'), ['-H', '127.0.0.1', '-p', '0'], /127\.0\.0\.1:(\d+)\s/);
}

/** Hadoop's minicluster. Gives the port of its WebHDFS. */
export function startHadoop(): Promise<number> {
  const program = fileURLToPath(new URL('hadoop/Cluster.java', import.meta.url));
  const quickStart = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx512m'];
  const args = [
    ...quickStart,
    '-Dfile.encoding=UTF-8',
    '-cp',
    `${installed('hadoop')}/*`,
    program,
    scratchFolder().path,
  ];
  return startService('java', args, /^port (\d+)\n/m);
}
