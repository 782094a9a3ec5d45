// Calls a function's body, by the fastest way that it offers.
import { type DataType, isFloating, isWide } from '../../columnar/types.js';
import type { CallSite, FunctionContext, Implementation } from '../../functions/define.js';
import type { BodyReference, CallShape } from '../runtime/resources.js';
import { allOf, type Code, negated } from './code.js';
import { nullIfAny } from './comparison.js';
import {
  type Bytes,
  bytesArguments,
  isPrimitive,
  isSafeNumber,
  nullableValueOf,
  nullTerm,
  orNaN,
  placeholderOf,
  type Term,
  valueOfTerm,
} from './term.js';

export interface CallTarget {
  readonly implementation: Implementation;
  readonly reference: BodyReference;
  readonly shape: CallShape;
}

/** Generated code is the same for every statement, so an implementation is asked for its fast paths without one. */
const NO_STATEMENT: FunctionContext = { timeZone: 'UTC', now: 0, user: '', database: '' };

export function emitCall(code: Code, target: CallTarget, args: readonly Term[]): Term {
  const { implementation, reference, shape } = target;
  const site: CallSite = { ...shape, context: NO_STATEMENT };
  const body = (entry: 'prepare' | 'onBytes' | 'sliceBytes'): string =>
    code.resource('body', { kind: 'body', reference, shape, entry });
  if (implementation.acceptsNulls) {
    const values = args.map((arg) => nullableValueOf(code, arg));
    return assignResult(code, shape.type, 'false', (assign) => assign(`${body('prepare')}(${values.join(', ')})`));
  }
  const anyNull = nullIfAny(code, args);
  if (anyNull === 'true') return nullTerm(shape.type);

  const bytes = shape.args.slice(1).every((arg) => arg.constant !== undefined) ? args[0]?.bytes : undefined;
  if (bytes && offers(implementation.sliceBytes, site))
    return emitSlice(code, body('sliceBytes'), bytes, anyNull, shape.type);
  if (bytes && offers(implementation.onBytes, site)) {
    return assignResult(code, shape.type, anyNull, (assign) => assign(`${body('onBytes')}(${bytesArguments(bytes)})`));
  }

  const values = args.map((arg) => valueOfTerm(code, arg));
  const call = `${body('prepare')}(${values.join(', ')})`;
  const inline = args.every((arg) => isPrimitive(arg.type)) ? implementation.inline?.(values, site) : undefined;
  return assignResult(code, shape.type, anyNull, (assign, value) => {
    if (inline === undefined || !isPrimitive(shape.type)) assign(call);
    else emitInline(code, inline, args, value, shape.type, () => assign(call));
  });
}

/** A constant that the fast path refuses is left for the general body to report, if a row ever gets there. */
function offers(fastPath: ((site: CallSite) => unknown) | undefined, site: CallSite): boolean {
  try {
    return fastPath?.(site) !== undefined;
  } catch {
    return false;
  }
}

function assignResult(
  code: Code,
  type: DataType,
  anyNull: string,
  compute: (assign: (call: string) => void, value: string) => void,
): Term {
  const isNull = code.variable('isNull', anyNull);
  const value = code.variable('value', placeholderOf(type));
  const assign = (call: string): void => {
    const result = code.constant('result', call);
    code.line(`if (${result} === null) ${isNull} = true; else ${value} = ${result};`);
  };
  if (anyNull === 'false') compute(assign, value);
  else code.block(`if (${negated(isNull)})`, () => compute(assign, value));
  return { type, isNull, value };
}

/**
 * The body is called only for a bigint or a result out of range. Until that happens the JavaScript compiler leaves
 * the call out, and keeps the values in registers.
 */
function emitInline(
  code: Code,
  inline: string,
  args: readonly Term[],
  value: string,
  type: DataType,
  fallBack: () => void,
): void {
  const allNumbers = allOf(args.map(isSafeNumber));
  if (type.kind === 'boolean') {
    code.line(`if (${allNumbers}) ${value} = ${inline};`);
    code.block('else', fallBack);
    return;
  }
  // Adding 0 turns -0, which no integer type has, into 0.
  const result = isFloating(type) ? inline : `(${inline}) + 0`;
  const attempt = code.constant('attempt', orNaN(allNumbers, result));
  code.line(`if (${inRange(attempt, type)}) ${value} = ${attempt};`);
  code.block('else', fallBack);
}

const INTEGER_LIMITS: Partial<Record<DataType['kind'], number>> = {
  tinyint: 127,
  smallint: 32767,
  int: 2147483647,
  date: 2147483647,
};

function inRange(value: string, type: DataType): string {
  let limit = INTEGER_LIMITS[type.kind] ?? Number.MAX_VALUE;
  if (isWide(type)) limit = Number.MAX_SAFE_INTEGER;
  if (type.kind === 'decimal') limit = Math.min(limit, 10 ** type.precision - 1);
  return `Math.abs(${value}) <= ${limit}`;
}

function emitSlice(code: Code, body: string, bytes: Bytes, isNull: string, type: DataType): Term {
  const range = code.resource('range', { kind: 'constant', value: new Int32Array(2) });
  code.line(`if (${negated(isNull)}) ${body}(${bytesArguments(bytes)}, ${range});`);
  const start = code.constant('start', `${range}[0]`);
  return { type, isNull, bytes: { data: bytes.data, start, end: code.constant('end', `${range}[1]`) } };
}
