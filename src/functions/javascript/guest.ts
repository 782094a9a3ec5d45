// The part that runs inside the sandbox. Only text crosses its border, so the two sides share no object.

/** A JavaScript value as JSON. What JSON has no exact form for is a pair of a tag and its content. */
export type Packed =
  | null
  | boolean
  | number
  | string
  | readonly ['number' | 'bigint' | 'other', string]
  | readonly ['date', number | null]
  | readonly ['bytes', readonly number[]]
  | readonly ['array', readonly Packed[]]
  | readonly ['map' | 'object', readonly (readonly [Packed, Packed])[]];

/** Wraps a user's function to take and give packed text. Its source is sent to the sandbox, so it may use no import. */
export function wrapInGuest(body: (...args: unknown[]) => unknown): (packedArgs: string) => string {
  function unpack(packed: Packed): unknown {
    if (packed === null || typeof packed !== 'object') return packed;
    switch (packed[0]) {
      case 'bigint':
        return BigInt(packed[1]);
      case 'bytes':
        return new Uint8Array(packed[1]);
      case 'array':
        return packed[1].map(unpack);
      case 'map':
        return new Map(packed[1].map(([key, value]) => [unpack(key), unpack(value)]));
      case 'object':
        return Object.fromEntries(packed[1].map(([key, value]) => [key, unpack(value)]));
      default:
        return Number(packed[1]);
    }
  }

  function pack(value: unknown): Packed {
    if (value === null || value === undefined) return null;
    if (typeof value === 'string' || typeof value === 'boolean') return value;
    if (Object.is(value, -0)) return ['number', '-0'];
    if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)];
    if (typeof value === 'bigint') return ['bigint', String(value)];
    if (Array.isArray(value)) return ['array', Array.from(value, pack)];
    if (value instanceof Uint8Array) return ['bytes', [...value]];
    if (value instanceof Date) return ['date', value.getTime()];
    if (value instanceof Map) return ['map', [...value].map(([key, item]) => [pack(key), pack(item)])];
    const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
    return kind === 'Object'
      ? ['object', Object.entries(value).map(([key, item]) => [key, pack(item)])]
      : ['other', kind];
  }

  return (packedArgs) => JSON.stringify(pack(body(...JSON.parse(packedArgs).map(unpack))));
}
