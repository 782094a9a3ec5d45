// What the functions of this family share.

import { BINARY, type DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Argument } from '../signature.js';

/** A little under the longest string that V8 can hold. */
const MAX_LENGTH = 500_000_000;
const MAX_REMEMBERED = 64;

export function checkLength(length: number): void {
  if (length > MAX_LENGTH) throw new SqlError(SqlState.programLimitExceeded, 'requested length too large');
}

/** Compiles a pattern when a row first needs it, and keeps the latest few for patterns that come from a column. */
export function remembering<Compiled>(
  compile: (text: string, option: string | undefined) => Compiled,
): (text: string, option?: string) => Compiled {
  const known = new Map<string, { option: string | undefined; compiled: Compiled }>();
  return (text, option) => {
    let entry = known.get(text);
    if (entry === undefined || entry.option !== option) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      entry = { option, compiled: compile(text, option) };
      known.set(text, entry);
    }
    return entry.compiled;
  };
}

/** Whether every argument after the first is a constant, and `check` takes them without an error. */
export function acceptsConstants<Constants extends Value[]>(
  args: readonly Argument[],
  check: (...constants: Constants) => unknown,
): boolean {
  const constants = args.slice(1).map((arg) => arg.constant);
  if (constants.includes(undefined)) return false;
  if (constants.includes(null)) return true;
  try {
    check(...(constants as Constants));
    return true;
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

/** For `coerce`. Spark would cast a string to binary, but where the two meet it works on strings. */
export function allBinary(args: readonly Argument[]): DataType[] | undefined {
  const fits = args.every(({ type }) => type.kind === 'binary');
  return fits ? args.map(() => BINARY) : undefined;
}
