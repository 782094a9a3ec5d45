// How a value of one type becomes a value of another. rules.ts says which casts may be asked for.
import { jsonFormatterOf } from '../../columnar/text/format.js';
import { JsonNumber, normalizeJsonb, parseJson } from '../../columnar/text/json.js';
import { parseNumeric } from '../../columnar/text/number.js';
import { fitString } from '../../columnar/text/parse.js';
import {
  type DataType,
  isNumber,
  NUMERIC,
  type OidType,
  partTypesOf,
  STRING,
  type StringType,
  sameType,
} from '../../columnar/types.js';
import type { MapValue, Row, Value } from '../../columnar/values.js';
import type { Dialect } from '../../common/dialect.js';
import { invalidParameter, SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { Body, FunctionContext, Implementation } from '../define.js';
import { displayTypeName } from '../type-names.js';
import { numberCast } from './number.js';
import { isNamedOid, withNamesAsText } from './object-names.js';
import { isNested, isTemporal } from './rules.js';
import { temporalCast } from './temporal.js';
import { textOf, textParserOf } from './text.js';

export { type CastContext, canCast } from './rules.js';

const IDENTITY: Implementation = { prepare: () => (value: Value) => value, infallible: true };
const SAME_BYTES: Implementation = {
  ...IDENTITY,
  sliceBytes: () => (_data, start, end, range) => {
    range[0] = start;
    range[1] = end;
  },
};

/** With `orNull`, a value that cannot be converted gives NULL. Throws 42846 if there is no such cast. */
export function castImplementation(from: DataType, to: DataType, rules: Dialect, orNull: boolean): Implementation {
  const cast = findCast(from, to, rules, orNull);
  if (!cast) throw cannotCast(from, to, rules);
  if (!orNull || cast.infallible) return cast;
  const { inline, needsSession } = cast;
  return { inline, needsSession, infallible: true, prepare: (site) => nullOnDataError(cast.prepare(site)) };
}

/** The cast as a function that takes NULL too. */
export function casterOf(
  from: DataType,
  to: DataType,
  rules: Dialect,
  context: FunctionContext,
  orNull = false,
): (value: Value) => Value {
  const body = castImplementation(from, to, rules, orNull).prepare({ args: [{ type: from }], type: to, context });
  return (value) => (value === null ? null : body(value));
}

function cannotCast(from: DataType, to: DataType, dialect: Dialect, position?: number): SqlError {
  const message = `cannot cast type ${displayTypeName(from, dialect)} to ${displayTypeName(to, dialect)}`;
  return new SqlError(SqlState.cannotCoerce, message, { position });
}

/** The try_ form of a body: errors of class 22, which are about the values, become NULL. */
export function nullOnDataError(body: Body): Body {
  return (...args: Value[]) => {
    try {
      return body(...args);
    } catch (error) {
      if (error instanceof SqlError && error.code.startsWith('22')) return null;
      throw error;
    }
  };
}

function findCast(from: DataType, to: DataType, rules: Dialect, orNull: boolean): Implementation | undefined {
  if (from.kind === 'null' || sameType(from, to)) return IDENTITY;
  if (to.kind === 'string') return stringCast(from, to, rules);
  if (isTemporal(from) || isTemporal(to)) return temporalCast(from, to, rules);
  if (from.kind === 'string') {
    if (isNamedOid(to)) return sessionCast('oid_of_name', to);
    const names = withNamesAsText(to);
    if (names !== to) {
      return { ...chain(from, names, rules, (context) => casterOf(names, to, rules, context)), needsSession: true };
    }
    return { prepare: ({ context }) => textParserOf(to, rules, context) };
  }
  if (from.kind === 'oid' && to.kind === 'oid') return IDENTITY;
  if (to.kind === 'json' || to.kind === 'jsonb') return jsonCast(from, to);
  if (from.kind === 'jsonb') return jsonbScalarCast(to);
  return isNested(from) ? nestedCast(from, to, rules, orNull) : numberCast(from, to, rules);
}

function stringCast(from: DataType, to: StringType, rules: Dialect): Implementation {
  // Spark's casts ignore the length of a char or a varchar.
  const isUnbounded = rules === 'spark' || !to.flavor || (to.flavor === 'varchar' && to.length === undefined);
  if (isNamedOid(from) && isUnbounded) return sessionCast('name_of_oid', from);
  if (from.kind === 'string' && isUnbounded) return SAME_BYTES;
  if (isUnbounded) {
    const names = withNamesAsText(from);
    if (names === from) return { prepare: ({ context }) => textOf(from, rules, context), infallible: true };
    return chain(from, names, rules, (context) => textOf(names, rules, context));
  }
  return chain(from, STRING, rules, () => (text: string) => fitString(text, to, 'cut'));
}

/** Casts to `middle`, and goes on from there with `finish`. */
function chain(
  from: DataType,
  middle: DataType,
  rules: Dialect,
  finish: (context: FunctionContext) => Body,
): Implementation {
  const { needsSession, infallible } = castImplementation(from, middle, rules, false);
  return {
    needsSession,
    infallible,
    prepare: ({ context }) => {
      const first = casterOf(from, middle, rules, context);
      const second = finish(context);
      return (value: Value) => second(first(value));
    },
  };
}

/** Only the session's catalog knows the names behind regclass and its kin. */
function sessionCast(service: 'oid_of_name' | 'name_of_oid', { alias = 'regclass' }: OidType): Implementation {
  return {
    needsSession: true,
    prepare:
      ({ context: { session } }) =>
      (value: Value) => {
        if (!session) throw unsupported(`a cast of ${alias} in this place`);
        return session.call(service, [alias, value]);
      },
  };
}

function jsonCast(from: DataType, to: DataType): Implementation {
  return {
    prepare: ({ context }) => {
      const format = jsonFormatterOf(from, context.timeZone);
      return to.kind === 'json' ? format : (value: Value) => normalizeJsonb(format(value));
    },
  };
}

function jsonbScalarCast(to: DataType): Implementation | undefined {
  if (to.kind !== 'boolean' && !isNumber(to)) return undefined;
  return {
    prepare: ({ context }) => {
      const convert = isNumber(to) ? casterOf(NUMERIC, to, 'postgres', context) : undefined;
      return (text: string) => {
        const value = parseJson(text);
        if (convert && value instanceof JsonNumber) return convert(parseNumeric(value.text));
        if (!convert && typeof value === 'boolean') return value;
        const message = `cannot cast jsonb ${text} to type ${displayTypeName(to, 'postgres')}`;
        throw invalidParameter(message);
      };
    },
  };
}

function nestedCast(from: DataType, to: DataType, rules: Dialect, orNull: boolean): Implementation | undefined {
  const sources = partTypesOf(from);
  const targets = partTypesOf(to);
  if (from.kind !== to.kind || sources.length !== targets.length) return undefined;
  // A map's key cannot be NULL, so one that fails takes the whole map with it.
  const partOrNull = (at: number): boolean => orNull && !(from.kind === 'map' && at === 0);
  const casts = sources.map((source, at) => castImplementation(source, targets[at], rules, partOrNull(at)));
  return {
    infallible: casts.every((cast) => cast.infallible),
    needsSession: casts.some((cast) => cast.needsSession),
    prepare: ({ context }) => {
      const parts = sources.map((source, at) => casterOf(source, targets[at], rules, context, partOrNull(at)));
      if (from.kind === 'array') return (items: Row) => items.map(parts[0]);
      if (from.kind === 'struct') return (fields: Row) => fields.map((field, at) => parts[at](field));
      return ({ keys, values }: MapValue) => ({ keys: keys.map(parts[0]), values: values.map(parts[1]) });
    },
  };
}
