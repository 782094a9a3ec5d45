// Finds what a syntax tree refers to.
import type * as Syntax from '../../sql/syntax/index.js';
import type { Step } from './dataset.js';

export type Named = Syntax.Table | Syntax.File | Syntax.Call;

/** A VALUES list of more cells than this is worked through in steps. */
const MAX_SHORT_CELLS = 2000;

/** The parts of a tree that are looked into apart from the rest. */
export interface SetAside {
  readonly steps: Step[];
  readonly longValues: Syntax.Values[];
}

/** The tables, files and calls anywhere in a tree or a list of them. It never goes into the steps of Datasets. */
export function namedIn(syntax: unknown, aside?: SetAside, found: Named[] = []): Named[] {
  const visit = (part: object): void => {
    const node = part as Named | Syntax.Values | Syntax.Expression | Syntax.DatasetStep;
    if (isLiteral(node)) return;
    if (node.kind === 'Table' || node.kind === 'File' || node.kind === 'Call') found.push(node);
    if (node.kind === 'DatasetStep') aside?.steps.push(node as Step);
    else if (aside && node.kind === 'Values' && isLong(node)) aside.longValues.push(node);
    else for (const field of Array.isArray(part) ? part : Object.values(part)) if (isTree(field)) visit(field);
  };
  if (isTree(syntax)) visit(syntax);
  return found;
}

const LITERALS = new Set(['Null', 'Boolean', 'Number', 'String', 'Binary', 'Interval', 'TypedLiteral']);

export const isLiteral = ({ kind }: { readonly kind: string }): boolean => LITERALS.has(kind);

const isTree = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof Uint8Array);

const isLong = ({ rows }: Syntax.Values): boolean => rows.length * rows[0].length > MAX_SHORT_CELLS;
