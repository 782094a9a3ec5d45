// The server's log: a line of JSON for each event, on standard error.
import { createRequire } from 'node:module';
import type { Logger } from 'pino';
import { toSqlError } from '../common/errors.js';
import { redact } from '../common/secrets.js';
import type { Monitor } from '../session/monitor/monitor.js';
import { reportError } from '../session/monitor/statement.js';
import type { ConnectionEvent } from './server.js';

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LEVELS)[number];
type Severity = Exclude<LogLevel, 'silent'>;

export class Log {
  private logger?: Logger;

  constructor(private readonly level: LogLevel) {}

  write(severity: Severity, message: string, fields: object = {}): void {
    if (!this.takes(severity)) return;
    this.logger ??= openLogger();
    this.logger[severity](fields, message);
  }

  /** For an error that is Firesteel's own, or the machine's. */
  fault(error: Error): void {
    const { code } = toSqlError(error);
    this.write('error', redact(error.message), { code, stack: error.stack && redact(error.stack) });
  }

  connection({ kind, client, session, error }: ConnectionEvent): void {
    this.write(kind === 'refused' ? 'warn' : 'info', `connection ${kind}`, {
      connection: session?.id,
      user: session?.user,
      address: client.address,
      error: error && reportError(error),
    });
  }

  watchStatements(monitor: Monitor): void {
    if (!this.takes('info')) return;
    monitor.watch({
      detail: 'none',
      onStatementEnd: (statement) => {
        const severity = statement.state === 'finished' ? 'debug' : 'info';
        if (!this.takes(severity)) return;
        const { id, state, startedAt: _startedAt, ...fields } = statement.report();
        this.write(severity, `query ${state}`, { query: id, ...fields });
      },
    });
  }

  private takes(severity: Severity): boolean {
    return LEVELS.indexOf(severity) >= LEVELS.indexOf(this.level);
  }
}

/** A quiet server never loads pino. It is required, not imported, so that the first line is not late. */
function openLogger(): Logger {
  const pino: typeof import('pino').pino = createRequire(import.meta.url)('pino');
  const formatters = { level: (level: string) => ({ level }) };
  const options = { level: 'debug', base: { pid: process.pid }, timestamp: pino.stdTimeFunctions.isoTime, formatters };
  // A log that nobody reads any more must not end the server.
  return pino(
    options,
    process.stderr.on('error', () => {}),
  );
}
