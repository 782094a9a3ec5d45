// What generated code needs beside its input. Each is described as plain data, and made on the thread that uses it.
import type { BytesColumn } from '../../columnar/column.js';
import { comparatorOf } from '../../columnar/compare.js';
import type { DataType } from '../../columnar/types.js';
import { encodeUtf8, writeUtf8 } from '../../columnar/utf8.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { castImplementation } from '../../functions/cast/index.js';
import type { AggregateOverload, CallSite, FunctionContext, Implementation } from '../../functions/define.js';
import { overloadById } from '../../functions/registry.js';
import { type AccumulatorSpec, createAccumulator } from '../operators/accumulator.js';

export type CallShape = Omit<CallSite, 'context'>;

/** A function's overload, or a cast. */
export type BodyReference = { readonly overload: number } | { readonly rules: Dialect; readonly orNull: boolean };

interface BodyResource {
  readonly kind: 'body';
  readonly reference: BodyReference;
  readonly shape: CallShape;
  readonly entry: 'prepare' | 'onBytes' | 'sliceBytes';
}

export type Resource =
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'parameter'; readonly index: number; readonly asBytes?: boolean }
  | BodyResource
  | {
      readonly kind: 'finisher';
      readonly overload: number;
      readonly shape: CallShape;
      readonly entry: 'finish' | 'approximate';
    }
  | { readonly kind: 'accumulator'; readonly spec: AccumulatorSpec }
  | { readonly kind: 'comparator'; readonly type: DataType; readonly nullsInside?: 'first' | 'last' }
  | { readonly kind: 'textBuffer' }
  | { readonly kind: 'entryMemo' };

export function createResource(resource: Resource, context: FunctionContext): unknown {
  switch (resource.kind) {
    case 'constant':
      return resource.value;
    case 'parameter': {
      const value = context.parameters?.[resource.index - 1];
      if (value === undefined) throw new SqlError(SqlState.undefinedParameter, 'a parameter has no value');
      return resource.asBytes ? encodeUtf8(value as string) : value;
    }
    case 'body':
      return prepareBody(resource, context);
    case 'finisher':
      return (overloadById(resource.overload) as AggregateOverload).folds?.[resource.entry]?.({
        ...resource.shape,
        context,
      });
    case 'accumulator':
      return createAccumulator(resource.spec, context);
    case 'comparator':
      return comparatorOf(resource.type, resource.nullsInside);
    case 'textBuffer':
      return new TextBuffer();
    case 'entryMemo':
      return new EntryMemo();
  }
}

/** Whether it is a function of which a second copy would behave just the same. */
export function isStateless(resource: Resource): boolean {
  if (resource.kind !== 'body') return resource.kind === 'finisher' || resource.kind === 'comparator';
  if (!('overload' in resource.reference)) return true;
  const { volatile, load, needsSession } = overloadById(resource.reference.overload) as Implementation;
  return !volatile && !load && !needsSession;
}

/** For a body that has to be waited for. It takes the place of what `createResource` gave. */
export function loadResource(
  resource: Resource,
  context: FunctionContext,
  cancelled: Int32Array,
): Promise<unknown> | undefined {
  if (resource.kind !== 'body' || !('overload' in resource.reference)) return undefined;
  const { load } = overloadById(resource.reference.overload) as Implementation;
  return load?.({ ...resource.shape, context }, () => Atomics.load(cancelled, 0) !== 0);
}

function prepareBody({ reference, shape, entry }: BodyResource, context: FunctionContext): unknown {
  const implementation =
    'overload' in reference
      ? (overloadById(reference.overload) as Implementation)
      : castImplementation(shape.args[0].type, shape.type, reference.rules, reference.orNull);
  try {
    return implementation[entry]?.({ ...shape, context });
  } catch (error) {
    // A bad constant is an error only if some row reaches the call.
    return () => {
      throw error;
    };
  }
}

/** Holds one string at a time as UTF-8. */
class TextBuffer {
  data = new Uint8Array(256);

  write(text: string): number {
    if (3 * text.length > this.data.length) this.data = new Uint8Array(6 * text.length);
    return writeUtf8(text, this.data, 0);
  }
}

/** A byte for each entry of a dictionary, kept for as long as batches come with that dictionary. */
class EntryMemo {
  private dictionary: Int32Array | null = null;
  private answers = new Uint8Array(0);

  answersFor({ codes, starts }: BytesColumn): Uint8Array | null {
    if (codes === null) return null;
    if (starts !== this.dictionary) {
      this.dictionary = starts;
      this.answers = new Uint8Array(starts.length);
    }
    return this.answers;
  }
}
