// Why each answer that differs from Spark's does. docs/conformance.md explains the causes.
import type { Outcome } from './run-file.js';

/** For each cause, the statements that it explains: their numbers, by file. */
const CAUSES: Readonly<Record<string, Readonly<Record<string, readonly number[]>>>> = {};

export function causeOf({ file, number }: Outcome): string | undefined {
  return Object.keys(CAUSES).find((cause) => CAUSES[cause][file]?.includes(number));
}
