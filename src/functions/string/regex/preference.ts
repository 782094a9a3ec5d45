// JavaScript takes the first match that backtracking finds. PostgreSQL takes the longest, or the shortest if the
// pattern's first quantifier is lazy. This file tells when the two must agree.
import { type Preference, type RegexNode, someNode } from './tree.js';

export function preferenceOf(node: RegexNode): Preference {
  switch (node.kind) {
    case 'choice':
      return 'longest';
    case 'sequence':
      return node.items.map(preferenceOf).find((preference) => preference !== undefined);
    case 'repeat':
      return node.prefers ?? preferenceOf(node.body);
    case 'group':
      return preferenceOf(node.body);
    default:
      return undefined;
  }
}

export const hasGroups = (node: RegexNode): boolean => someNode(node, ({ kind }) => kind === 'group');

/** How many characters it takes, or NaN if that varies. */
function widthOf(node: RegexNode): number {
  switch (node.kind) {
    case 'character':
      return 1;
    case 'assertion':
    case 'look':
      return 0;
    case 'sequence':
      return node.items.reduce((sum, item) => sum + widthOf(item), 0);
    case 'choice':
      return node.items.map(widthOf).reduce((a, b) => (a === b ? a : Number.NaN));
    case 'repeat':
      return node.min === node.max ? node.min * widthOf(node.body) : Number.NaN;
    case 'backreference':
      return Number.NaN;
    default:
      return widthOf(node.body);
  }
}

/**
 * Whether only runs of single characters vary in length, all with this preference. If another match then overtook
 * the first one within some run, that run could have gone as far itself, so the first match is the best throughout.
 */
export function isChainOfRuns(node: RegexNode, preference: Preference): boolean {
  if (!Number.isNaN(widthOf(node))) return true;
  if (node.kind === 'sequence') return node.items.every((item) => isChainOfRuns(item, preference));
  if (node.kind === 'group') return isChainOfRuns(node.body, preference);
  return node.kind === 'repeat' && node.prefers === preference && widthOf(node.body) === 1;
}

/** Whether each piece tries its longest match first, so that the groups are right once the whole match is. */
export function triesLongestFirst(node: RegexNode): boolean {
  const isOrdered = (piece: RegexNode): boolean => {
    if (isChainOfRuns(piece, 'longest')) return true;
    if (piece.kind === 'group') return isOrdered(piece.body);
    return piece.kind === 'repeat' && piece.prefers === 'longest' && widthOf(piece.body) > 0;
  };
  if (node.kind !== 'sequence') return isOrdered(node);
  // PostgreSQL makes the pieces before a group as long as it can together, which the first of them might hinder.
  let varying: RegexNode[] = [];
  for (const item of node.items) {
    if (!hasGroups(item)) {
      if (Number.isNaN(widthOf(item))) varying.push(item);
      continue;
    }
    if (varying.length > 1 && !varying.every((piece) => isChainOfRuns(piece, 'longest'))) return false;
    varying = [];
  }
  return node.items.every(isOrdered);
}
