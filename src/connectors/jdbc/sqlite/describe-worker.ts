// A thread that describes one relation. SQLite's calls block, and a user's query may take any time.
import { parentPort, workerData } from 'node:worker_threads';
import { type ErrorDetails, toSqlError } from '../../../common/errors.js';
import { type DescribeRequest, describeTable, type SqliteTable } from './describe.js';

export type DescribeReply =
  { readonly table: SqliteTable } | { readonly code: string; readonly message: string; readonly details: ErrorDetails };

function reply(): DescribeReply {
  try {
    return { table: describeTable(workerData as DescribeRequest) };
  } catch (error) {
    const { code, message, details } = toSqlError(error);
    return { code, message, details };
  }
}

parentPort?.postMessage(reply());
