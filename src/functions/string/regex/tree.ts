// A regular expression of either dialect, and the JavaScript that matches it.
import { unsupported } from '../../../common/errors.js';

/** A fixed count, as in a{2}, has no preference. */
export type Preference = 'longest' | 'shortest' | undefined;

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  readonly prefers: Preference;
}

/** A `source` is JavaScript's, under the u flag. A character's takes one code point, and an assertion's none. */
export type RegexNode =
  | { readonly kind: 'character' | 'assertion'; readonly source: string }
  | { readonly kind: 'sequence' | 'choice'; readonly items: readonly RegexNode[] }
  | { readonly kind: 'group'; readonly index: number; readonly body: RegexNode }
  | { readonly kind: 'look'; readonly opener: string; readonly body: RegexNode }
  | { readonly kind: 'atomic'; readonly body: RegexNode }
  | { readonly kind: 'backreference'; readonly index: number }
  | Repeat;

export interface ParsedRegex {
  readonly root: RegexNode;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  /** A back reference ignores case, which only JavaScript's i flag can do. Other letters carry both their cases. */
  readonly needsCaseFlag: boolean;
}

export const character = (source: string): RegexNode => ({ kind: 'character', source });
export const assertion = (source: string): RegexNode => ({ kind: 'assertion', source });
export const sequenceOf = (items: readonly RegexNode[]): RegexNode =>
  items.length === 1 ? items[0] : { kind: 'sequence', items };

export function someNode(node: RegexNode, test: (node: RegexNode) => boolean): boolean {
  if (test(node)) return true;
  if ('items' in node) return node.items.some((item) => someNode(item, test));
  return 'body' in node && someNode(node.body, test);
}

export function mayBeEmpty(node: RegexNode): boolean {
  switch (node.kind) {
    case 'character':
      return false;
    case 'sequence':
      return node.items.every(mayBeEmpty);
    case 'choice':
      return node.items.some(mayBeEmpty);
    case 'repeat':
      return node.min === 0 || mayBeEmpty(node.body);
    case 'group':
    case 'atomic':
      return mayBeEmpty(node.body);
    default:
      return true;
  }
}

/**
 * Gives the groups that are sure to have matched after a node. A reference to any other is refused: JavaScript would
 * match it with nothing, where both dialects fail.
 */
export function checkReferences(node: RegexNode, matched: readonly number[] = []): readonly number[] {
  switch (node.kind) {
    case 'backreference':
      if (matched.includes(node.index)) return matched;
      throw unsupported('a back reference to a group that may not have matched');
    case 'sequence':
      return node.items.reduce((before, item) => checkReferences(item, before), matched);
    case 'choice':
      for (const item of node.items) checkReferences(item, matched);
      return matched;
    case 'character':
    case 'assertion':
      return matched;
    default: {
      const within = checkReferences(node.body, matched);
      if (node.kind === 'group') return [...within, node.index];
      const mayBeSkipped = node.kind === 'repeat' ? node.min === 0 : node.kind === 'look' && node.opener.endsWith('!');
      return mayBeSkipped ? matched : within;
    }
  }
}

export interface Translation {
  readonly source: string;
  /** By group: its number in JavaScript, where atomic groups take numbers too. */
  readonly slots: readonly number[];
}

export function translate(root: RegexNode): Translation {
  const slots = [0];
  let slotCount = 0;
  const write = (node: RegexNode): string => {
    switch (node.kind) {
      case 'character':
      case 'assertion':
        return node.source;
      case 'sequence':
        return node.items.map(write).join('');
      case 'choice':
        return `(?:${node.items.map(write).join('|')})`;
      case 'group':
        slots[node.index] = ++slotCount;
        return `(${write(node.body)})`;
      case 'look':
        return `(?${node.opener}${write(node.body)})`;
      case 'atomic': {
        // A lookahead is never backtracked into, and the reference then takes what it matched.
        const slot = ++slotCount;
        return `(?:(?=(${write(node.body)}))\\${slot})`;
      }
      case 'backreference':
        return `(?:\\${slots[node.index]})`;
      case 'repeat': {
        const count = `{${node.min},${node.max === Infinity ? '' : node.max}}`;
        const body = write(node.body);
        // The V8 of Node 20 overestimates how much text a loop with a lookahead needs, from what follows the loop,
        // and so misses matches. An empty lookahead hides what follows.
        const barrier = /\(\?<?=/.test(body) ? '(?=)' : '';
        return `(?:${body})${count}${node.prefers === 'shortest' ? '?' : ''}${barrier}`;
      }
    }
  };
  return { source: write(root), slots };
}
