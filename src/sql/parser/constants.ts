// Plain strings and integers, where the grammar takes no expression.
import type { Cursor } from './cursor.js';

/** Strings side by side are one. */
export function parseString(p: Cursor): string {
  if (p.token.kind !== 'string') throw p.unexpected();
  let value = '';
  while (p.token.kind === 'string') value += p.next().value;
  return value;
}

/** Where no name could stand, double quotes make a string in either dialect. */
export function atText(p: Cursor): boolean {
  return p.token.kind === 'string' || p.token.kind === 'quotedName';
}

export function parseText(p: Cursor): string {
  if (!atText(p)) throw p.unexpected();
  return p.next().value;
}

export function parseInteger(p: Cursor): number {
  const negative = p.acceptOneOf('-', '+') === '-';
  if (p.token.kind !== 'number' || !/^\d+$/.test(p.token.value)) throw p.unexpected();
  const value = Number(p.next().value);
  return negative ? 0 - value : value;
}

export function parseComment(p: Cursor): string | undefined {
  return p.accept('comment') ? parseText(p) : undefined;
}
