// The map of options that Spark's JSON, CSV and XML functions take last.
import type { MapValue } from '../../../columnar/values.js';
import { invalidParameter, SqlError, SqlState, unsupported } from '../../../common/errors.js';
import { type Argument, anyOf } from '../../signature.js';

export const OPTIONS = anyOf('map');
export const TIME_OPTIONS = ['dateFormat', 'timestampFormat', 'timestampNTZFormat', 'timeZone'] as const;
export type TimeOption = (typeof TIME_OPTIONS)[number];

export interface Options<Name extends string> {
  text(name: Name): string | undefined;
  flag(name: Name, fallback?: boolean): boolean;
}

/** An option that is not known is refused, since ignoring it could change the answer. */
export function optionsOf<Name extends string>(argument: Argument | undefined, known: readonly Name[]): Options<Name> {
  const { keys, values } = argument ? constantMapOf(argument) : { keys: [], values: [] };
  const given = new Map<Name, string>();
  for (const [at, key] of (keys as string[]).entries()) {
    const name = known.find((each) => each.toLowerCase() === key.toLowerCase());
    if (!name) throw unsupported(`the option ${key}`, { hint: `The options are ${known.join(', ')}.` });
    given.set(name, values[at] as string);
  }
  return {
    text: (name) => given.get(name),
    flag(name, fallback = false) {
      const text = given.get(name)?.toLowerCase() ?? String(fallback);
      if (text === 'true' || text === 'false') return text === 'true';
      throw invalidParameter(`the option ${name} must be true or false`);
    },
  };
}

function constantMapOf({ type, constant }: Argument): MapValue {
  const map = constant as MapValue | null | undefined;
  const isOfStrings = type.kind === 'map' && type.key.kind === 'string' && type.value.kind === 'string';
  if (map && (map.keys.length === 0 || (isOfStrings && !map.values.includes(null)))) return map;
  throw new SqlError(SqlState.datatypeMismatch, 'options must be a constant map of strings');
}

/** Gives what to call on a malformed record, which in the mode PERMISSIVE does nothing. */
export function malformedHandlerOf(options: Options<'mode'>): (text: string) => void {
  const mode = options.text('mode')?.toUpperCase() ?? 'PERMISSIVE';
  if (mode !== 'PERMISSIVE' && mode !== 'FAILFAST') {
    throw invalidParameter('the mode must be PERMISSIVE or FAILFAST');
  }
  return (text) => {
    if (mode === 'PERMISSIVE') return;
    throw new SqlError(SqlState.invalidParameterValue, `malformed record: ${text.slice(0, 200)}`, {
      hint: 'The mode PERMISSIVE gives NULL for what cannot be read.',
    });
  };
}
