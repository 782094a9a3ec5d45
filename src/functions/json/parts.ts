// Splits JSON text that is known to be valid. The parts keep their text, and what is inside them is only skipped.
export type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';
export type Member = readonly [key: string, json: string];

const KINDS: Readonly<Record<string, JsonKind>> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
};

export const kindOf = (json: string): JsonKind => KINDS[json.trimStart()[0]] ?? 'number';

export const unquote = (json: string): string => (json.includes('\\') ? JSON.parse(json) : json.slice(1, -1));

/** A string without its quotes, NULL for null, and anything else as it is. */
export function scalarText(json: string): string | null {
  if (json === 'null') return null;
  return json[0] === '"' ? unquote(json) : json;
}

function closingQuote(json: string, opening: number): number {
  let at = opening + 1;
  while (json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at;
}

/** The elements of an array, or an object's keys and values in turn. */
function partsOf(json: string): string[] {
  const parts: string[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') {
      at = closingQuote(json, at);
    } else if (char === '[' || char === '{') {
      if (depth++ === 0) start = at + 1;
    } else if (char === ']' || char === '}' ? --depth === 0 : depth === 1 && (char === ',' || char === ':')) {
      parts.push(json.slice(start, at).trim());
      start = at + 1;
    }
  }
  return parts[0] === '' ? [] : parts;
}

export function elementsOf(json: string): string[] | undefined {
  return kindOf(json) === 'array' ? partsOf(json) : undefined;
}

/** In the order written, with any repeated keys. */
export function membersOf(json: string): Member[] | undefined {
  if (kindOf(json) !== 'object') return undefined;
  const parts = partsOf(json);
  const members: Member[] = [];
  for (let at = 0; at < parts.length; at += 2) members.push([unquote(parts[at]), parts[at + 1]]);
  return members;
}

/** Of a repeated key, the last value. */
export function memberAt(json: string, key: string): string | undefined {
  return membersOf(json)
    ?.reverse()
    .find(([name]) => name === key)?.[1];
}
