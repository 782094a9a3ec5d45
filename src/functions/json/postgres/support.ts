// What PostgreSQL's JSON functions share. Most come as a pair, such as json_typeof and jsonb_typeof.
import { arrayType, JSON_TEXT, JSONB, STRING } from '../../../columnar/types.js';

export type JsonType = typeof JSON_TEXT | typeof JSONB;
export type Path = readonly (string | null)[];

export const JSON_TYPES: readonly JsonType[] = [JSON_TEXT, JSONB];
export const STRINGS = arrayType(STRING);

/** A step of a path as an index of an array. */
export function indexOf(step: string): number | undefined {
  return /^\s*[+-]?\d+$/.test(step) ? Number(step) : undefined;
}
