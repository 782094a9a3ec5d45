// What the functions of this family share.

import { createRequire } from 'node:module';
import { BINARY, type DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { nullOnDataError } from '../cast/index.js';
import type { Body, CallSite, ScalarOverload } from '../define.js';
import type { Argument } from '../signature.js';
import { countCodePoints } from './code-points.js';

export const TOTAL = { infallible: true } as const;
export const POSTGRES = { dialect: 'postgres' } as const;
export const SPARK = { dialect: 'spark' } as const;
export const POSTGRES_TOTAL = { ...POSTGRES, ...TOTAL } as const;
export const SPARK_TOTAL = { ...SPARK, ...TOTAL } as const;

/** A little under the longest string that V8 can hold. */
const MAX_LENGTH = 500_000_000;
const MAX_REMEMBERED = 64;

export function invalidParameter(message: string): SqlError {
  return new SqlError(SqlState.invalidParameterValue, message);
}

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

/** The try_ form of an overload. */
export function orNull(overload: ScalarOverload): ScalarOverload {
  return { ...overload, prepare: (site) => nullOnDataError(overload.prepare(site)) };
}

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** One character a byte, so that what works on strings serves binary too. */
export const latin1Of = (bytes: Uint8Array): string => bufferOf(bytes).toString('latin1');

/** A copy, since a small Buffer is a view of a pool that would cross to other threads with it. */
export const bytesOf = (text: string, encoding: BufferEncoding): Uint8Array =>
  new Uint8Array(Buffer.from(text, encoding));

export const joinBytes = (parts: readonly Uint8Array[]): Uint8Array => new Uint8Array(Buffer.concat(parts));

/** Loads a module when a row first needs it, to keep start-up short. */
export function onFirstUse<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Module;
    return loaded;
  };
}

export const loadCrypto = onFirstUse<typeof import('node:crypto')>('node:crypto');

export function padToWidth(text: string, width: number, alignsLeft: boolean): string {
  checkLength(width);
  const padding = ' '.repeat(Math.max(width - countCodePoints(text), 0));
  return alignsLeft ? text + padding : padding + text;
}

/** The n of a char(n), whose values are held without the spaces that fill them. 0 for any other type. */
export function paddedWidthOf(type: DataType): number {
  return type.kind === 'string' && type.flavor === 'char' ? (type.length ?? 0) : 0;
}

/** In PostgreSQL, a pattern sees the spaces that fill a char(n). */
export function seeingPadding(overload: ScalarOverload): ScalarOverload {
  const prepare = (site: CallSite): Body => {
    const body = overload.prepare(site);
    const width = paddedWidthOf(site.args[0].type);
    return width === 0 ? body : (text: string, ...rest: Value[]) => body(padToWidth(text, width, true), ...rest);
  };
  const onBytes = (site: CallSite) => (paddedWidthOf(site.args[0].type) === 0 ? overload.onBytes?.(site) : undefined);
  return { ...overload, prepare, onBytes };
}
