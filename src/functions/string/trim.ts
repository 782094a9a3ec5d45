import { BINARY, STRING } from '../../columnar/types.js';
import { type CallSite, defineScalar, overload, type ScalarOverload } from '../define.js';
import { POSTGRES_TOTAL, TOTAL } from '../traits.js';
import { bytesOf, latin1Of } from './buffers.js';

interface Sides {
  readonly leading: boolean;
  readonly trailing: boolean;
}

function trimText(text: string, characters: string, { leading, trailing }: Sides): string {
  let start = 0;
  let end = text.length;
  while (leading && start < end) {
    const character = String.fromCodePoint(text.codePointAt(start) as number);
    if (!characters.includes(character)) break;
    start += character.length;
  }
  while (trailing && end > start) {
    const width = (text.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1;
    if (!characters.includes(text.slice(end - width, end))) break;
    end -= width;
  }
  return text.slice(start, end);
}

function trims(sides: Sides): ScalarOverload[] {
  const sliceBytes = ({ args }: CallSite) => {
    const characters = args.length > 1 ? args[1].constant : ' ';
    // A byte under 128 is never part of another character.
    if (typeof characters !== 'string' || Buffer.byteLength(characters) > characters.length) return undefined;
    const isTrimmed = new Uint8Array(256);
    for (const character of characters) isTrimmed[character.charCodeAt(0)] = 1;
    return (data: Uint8Array, start: number, end: number, range: Int32Array): void => {
      let first = start;
      let last = end;
      if (sides.leading) while (first < last && isTrimmed[data[first]] === 1) first++;
      if (sides.trailing) while (last > first && isTrimmed[data[last - 1]] === 1) last--;
      range[0] = first;
      range[1] = last;
    };
  };
  const ofBinary = (bytes: Uint8Array, trimmed: Uint8Array): Uint8Array =>
    bytesOf(trimText(latin1Of(bytes), latin1Of(trimmed), sides), 'latin1');
  return [
    overload([STRING, STRING], STRING, (text, characters = ' ') => trimText(text, characters, sides), {
      ...TOTAL,
      optional: 1,
      sliceBytes,
    }),
    overload([BINARY, BINARY], BINARY, ofBinary, POSTGRES_TOTAL),
  ];
}

export const trimFunctions = [
  defineScalar({
    name: 'btrim',
    aliases: ['trim'],
    doc: 'Takes spaces, or any of the given characters, off both ends. Also written trim(BOTH characters FROM text).',
    overloads: trims({ leading: true, trailing: true }),
    examples: [{ sql: "trim('  ash '), btrim('<[ash]>', '<>[]')", result: 'ash | ash' }],
  }),
  defineScalar({
    name: 'ltrim',
    doc: 'Takes spaces, or any of the given characters, off the start. In the spark dialect the characters come first.',
    overloads: trims({ leading: true, trailing: false }),
    examples: [{ sql: "ltrim('00420', '0')", result: '420' }],
  }),
  defineScalar({
    name: 'rtrim',
    doc: 'Takes spaces, or any of the given characters, off the end. In the spark dialect the characters come first.',
    overloads: trims({ leading: false, trailing: true }),
    examples: [{ sql: "rtrim('00420', '0')", result: '0042' }],
  }),
];
