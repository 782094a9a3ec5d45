// Spaces that fill text to a width.
import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Body, CallSite, ScalarOverload } from '../define.js';
import { countCodePoints } from './code-points.js';
import { checkLength } from './support.js';

export function padToWidth(text: string, width: number, alignsLeft: boolean): string {
  checkLength(width);
  const padding = ' '.repeat(Math.max(width - countCodePoints(text), 0));
  return alignsLeft ? text + padding : padding + text;
}

/** The n of a char(n), whose values are held without the spaces that fill them. 0 for any other type. */
export function paddedWidthOf(type: DataType): number {
  return type.kind === 'string' && type.flavor === 'char' ? (type.length ?? 0) : 0;
}

/** In PostgreSQL, a pattern sees the spaces that fill a char(n). */
export function seeingPadding(overload: ScalarOverload): ScalarOverload {
  const prepare = (site: CallSite): Body => {
    const body = overload.prepare(site);
    const width = paddedWidthOf(site.args[0].type);
    return width === 0 ? body : (text: string, ...rest: Value[]) => body(padToWidth(text, width, true), ...rest);
  };
  const onBytes = (site: CallSite) => (paddedWidthOf(site.args[0].type) === 0 ? overload.onBytes?.(site) : undefined);
  const matchedLiterals: ScalarOverload['matchedLiterals'] = (args) =>
    paddedWidthOf(args[0].type) === 0 ? overload.matchedLiterals?.(args) : undefined;
  return { ...overload, prepare, onBytes, matchedLiterals };
}
