import type { Schema } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError } from '../../common/errors.js';
import { type Kind, mergeKinds, textClassifier } from '../text/kinds.js';
import type { TextSettings } from '../text/settings.js';
import { textParser } from '../text/values.js';
import type { Texts } from './detect.js';

export const comparableNames = (names: Texts): string[] => names.map((name) => name.trim().toLowerCase());

/** A first row of distinct names is a header. So is one with repeats, gaps or years, if it differs from its columns. */
export function looksLikeHeader([first, ...body]: readonly Texts[], settings: TextSettings): boolean {
  const classify = textClassifier(settings);
  const kinds = first.map(classify);
  const names = first.filter((_, field) => kinds[field] === 'text');
  const isLabel = (kind: Kind, field: number): boolean =>
    kind === 'text' || kind === 'none' || kind === 'date' || /^(1[89]|20)\d\d$/.test(first[field]);
  if (!kinds.every(isLabel)) return false;
  const isAllNames = kinds.every((kind) => kind === 'text' || kind === 'none');
  if (isAllNames && new Set(names).size === names.length && 2 * names.length >= first.length) return true;
  const kindBelow = (field: number): Kind => body.map((row) => classify(row[field] ?? '')).reduce(mergeKinds, 'none');
  const isTyped = (field: number): boolean => !['text', 'none'].includes(kindBelow(field));
  if (isAllNames) return kinds.some((kind, field) => kind === 'text' && isTyped(field));
  // As in country,2019,2020: labels that rise one after another, above values that are not of their sort.
  const labels = first.filter((_, field) => kinds[field] !== 'text' && kinds[field] !== 'none');
  const isRising = labels.length > 1 && labels.every((label, index) => index === 0 || label > labels[index - 1]);
  const isLabelAgain = (text: string): boolean => classify(text) === 'date' || /^(1[89]|20)\d\d$/.test(text);
  return isRising && body.length > 0 && !body.some((row) => isLabelAgain(row[first.indexOf(labels[0])] ?? ''));
}

/** With a schema, the first row is a header if it has the schema's names, or only words where a type wants other. */
export function isHeaderOf(first: Texts, fields: Schema, settings: TextSettings, nullValue: string): boolean {
  if (hasSameNames(first, fields)) return true;
  const classify = textClassifier(settings);
  if (first.length !== fields.length || !first.every((text) => classify(text) === 'text')) return false;
  return fields.some(({ type }, field) => {
    if (type.kind === 'string' || first[field] === nullValue) return false;
    try {
      textParser(type, settings)(first[field]);
      return false;
    } catch (error) {
      if (error instanceof SqlError) return true;
      throw error;
    }
  });
}

/**
 * Whether the second row seems to belong to the header, as units or names under groups do: where the rows below have
 * numbers or dates, it has none, and has differing words.
 */
export function hasSecondHeaderRow([first, second, ...body]: readonly Texts[], settings: TextSettings): boolean {
  if (body.length < 2) return false;
  const classify = textClassifier(settings);
  const isValue = (kind: Kind): boolean => kind !== 'text' && kind !== 'none';
  const kindBelow = (field: number): Kind => body.map((row) => classify(row[field] ?? '')).reduce(mergeKinds);
  const above = second.filter((_, field) => isValue(kindBelow(field)));
  const words = new Set(above.map((text) => text.trim()).filter((text) => text !== ''));
  return words.size > 1 && ![...first, ...above].map(classify).some(isValue);
}

/** The rows of a header as one: each name has its parts from the top down. */
export function joinedHeader(rows: readonly Texts[]): Texts {
  if (rows.length <= 1) return rows.at(0) ?? [];
  const partsOf = (field: number): string[] => rows.map((row) => row[field]?.trim() ?? '');
  return rows[rows.length - 1].map((_, field) => partsOf(field).filter(Boolean).join(' '));
}

/** In any order. */
export function hasSameNames(header: Texts, fields: Schema): boolean {
  const names = comparableNames(fields.map((field) => field.name));
  return JSON.stringify(comparableNames(header).sort()) === JSON.stringify(names.sort());
}

/** Gives every column a name of its own. Spark adds the position to each of the names that repeat. */
export function columnNames(header: Texts, dialect: Dialect): string[] {
  const names = header.map((name, field) => (dialect === 'spark' ? name : name.trim()) || `_c${field}`);
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  const written = new Set(names);
  const taken = new Set<string>();
  return names.map((name, field) => {
    const base = dialect === 'spark' && counts.get(name.toLowerCase()) !== 1 ? `${name}${field}` : name;
    let unique = base;
    for (let copy = 2; taken.has(unique) || (unique !== name && written.has(unique)); copy++)
      unique = `${base}_${copy}`;
    taken.add(unique);
    return unique;
  });
}
