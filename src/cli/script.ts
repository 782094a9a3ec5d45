// Where `firesteel sql` takes its statements from.
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { SqlError, SqlState } from '../common/errors.js';

export interface Script {
  readonly text: string;
  /** Then standard input has nothing left for COPY. */
  readonly isFromInput: boolean;
}

export async function readScript(statements?: string, file?: string): Promise<Script> {
  if (statements !== undefined && file !== undefined) throw misuse('both statements and --file are given');
  const given = statements ?? file;
  if (given === undefined && process.stdin.isTTY) throw misuse('no statements are given');
  if (given === undefined || given === '-') return { text: decode(await buffer(process.stdin)), isFromInput: true };
  if (file === undefined) return { text: given, isFromInput: false };
  const bytes = await readFile(file).catch((error: Error) => {
    throw new SqlError(SqlState.undefinedFile, `the --file cannot be read: ${error.message}`);
  });
  return { text: decode(bytes), isFromInput: false };
}

function misuse(message: string): SqlError {
  const hint = 'Give them as an argument, with -f FILE, or on standard input.';
  return new SqlError(SqlState.invalidParameterValue, message, { hint });
}

/** It drops a byte order mark. */
function decode(bytes: Buffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new SqlError(SqlState.characterNotInRepertoire, 'the script is not UTF-8');
  }
}
