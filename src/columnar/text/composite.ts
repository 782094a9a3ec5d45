// PostgreSQL's literals for arrays, {a,"b c",NULL}, and for records, (a,"b c",), as lists of texts.
import { SqlError, SqlState, unsupported } from '../../common/errors.js';

export type ArrayLiteral = (string | null | ArrayLiteral)[];

const isSpace = (char: string | undefined): boolean => char !== undefined && ' \t\n\r\v\f'.includes(char);

export function formatArrayLiteral(items: Readonly<ArrayLiteral>): string {
  const texts = items.map((item) => {
    if (item === null) return 'NULL';
    if (typeof item !== 'string') return formatArrayLiteral(item);
    return /^$|^null$|[{},"\\ \t-\r]/i.test(item) ? `"${item.replace(/["\\]/g, '\\$&')}"` : item;
  });
  return `{${texts.join(',')}}`;
}

export function formatRecordLiteral(fields: readonly (string | null)[]): string {
  const texts = fields.map((field) => {
    if (field === null) return '';
    return /^$|[(),"\\ \t-\r]/.test(field) ? `"${field.replace(/["\\]/g, '$&$&')}"` : field;
  });
  return `(${texts.join(',')})`;
}

export function malformedLiteral(kind: 'array' | 'record', text: string): SqlError {
  return new SqlError(SqlState.invalidTextRepresentation, `malformed ${kind} literal: "${text}"`);
}

export function parseArrayLiteral(text: string): ArrayLiteral {
  if (/^\s*\[-?\d+:-?\d+\]/.test(text)) throw unsupported('an array literal with bounds');
  let at = 0;

  function take(char: string): boolean {
    while (isSpace(text[at])) at++;
    if (text[at] !== char) return false;
    at++;
    return true;
  }

  function until(stops: string): string {
    let item = '';
    while (at < text.length && !stops.includes(text[at])) {
      if (text[at] === '\\') at++;
      item += text[at++];
    }
    return item;
  }

  function element(): ArrayLiteral[number] {
    if (take('{')) return list();
    if (take('"')) {
      const quoted = until('"');
      if (!take('"')) throw malformedLiteral('array', text);
      return quoted;
    }
    const start = at;
    const bare = until('{},"');
    if (bare === '') throw malformedLiteral('array', text);
    let end = at;
    while (isSpace(text[end - 1]) && text[end - 2] !== '\\') end--;
    return text.slice(start, end).toUpperCase() === 'NULL' ? null : bare.slice(0, bare.length - (at - end));
  }

  function list(): ArrayLiteral {
    const items: ArrayLiteral = [];
    if (take('}')) return items;
    do items.push(element());
    while (take(','));
    if (!take('}')) throw malformedLiteral('array', text);
    return items;
  }

  if (!take('{')) throw malformedLiteral('array', text);
  const items = list();
  if (text.slice(at).trim() !== '') throw malformedLiteral('array', text);
  return items;
}

export function parseRecordLiteral(text: string): (string | null)[] {
  const body = text.trim();
  if (!body.startsWith('(')) throw malformedLiteral('record', text);
  const fields: (string | null)[] = [];
  let field: string | null = null;
  let isQuoted = false;
  for (let at = 1; at < body.length; at++) {
    const char = body[at];
    if (!isQuoted && (char === ',' || char === ')')) {
      fields.push(field);
      field = null;
      if (char === ',') continue;
      if (at === body.length - 1) return fields;
      break;
    }
    field ??= '';
    if (char === '\\' || (isQuoted && char === '"' && body[at + 1] === '"')) field += body[++at];
    else if (char === '"') isQuoted = !isQuoted;
    else field += char;
  }
  throw malformedLiteral('record', text);
}
