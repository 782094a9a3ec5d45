// Matches by PostgreSQL's rules: first the whole match is made as long or as short as its preference says, then each
// part from left to right. It follows sets of positions, so it is slower than JavaScript's matcher but never exponential.
import { hasGroups, preferenceOf } from './preference.js';
import { type Preference, type RegexNode, type Repeat, sequenceOf, translate } from './tree.js';

export type Span = readonly [start: number, end: number];

/** From the positions where a node may begin, those where it may end. Neither holds a position twice. */
type Reach = (text: string, starts: readonly number[]) => readonly number[];

/** Records the groups within a node that is known to match from start to end. */
type Dissect = (text: string, start: number, end: number, spans: (Span | undefined)[]) => void;

const isRigid = (node: RegexNode): boolean =>
  node.kind === 'character' || node.kind === 'assertion' || node.kind === 'look';

function rigidReach(node: RegexNode): Reach {
  const regex = new RegExp(translate(node).source, 'uy');
  return (text, starts) => {
    const ends: number[] = [];
    for (const start of starts) {
      regex.lastIndex = start;
      if (regex.test(text)) ends.push(regex.lastIndex);
    }
    return ends;
  };
}

function sequenceReach(items: readonly RegexNode[]): Reach {
  const steps: Reach[] = [];
  for (let at = 0; at < items.length; ) {
    let next = at;
    while (next < items.length && isRigid(items[next])) next++;
    steps.push(next > at ? rigidReach(sequenceOf(items.slice(at, next))) : reachOf(items[at]));
    at = Math.max(next, at + 1);
  }
  return (text, starts) => steps.reduce((positions, step) => step(text, positions), starts);
}

/** An unbounded run of one set is measured in one step, and may end anywhere within it. */
function runReach(source: string): Reach {
  const regex = new RegExp(`${source}*`, 'uy');
  return (text, starts) => {
    const ends: number[] = [];
    let reached = -1;
    for (const start of starts.length > 1 ? [...starts].sort((a, b) => a - b) : starts) {
      if (start <= reached) continue;
      regex.lastIndex = start;
      regex.test(text);
      reached = regex.lastIndex;
      for (let at = start; at <= reached; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) ends.push(at);
    }
    return ends;
  };
}

function repeatReach({ body, min, max }: Repeat): Reach {
  const step = reachOf(body);
  const run = body.kind === 'character' && max === Infinity ? runReach(body.source) : undefined;
  return (text, starts) => {
    let frontier = starts;
    for (let count = 0; count < min; count++) frontier = step(text, frontier);
    if (run) return run(text, frontier);
    const ends = new Set(frontier);
    for (let count = min; count < max && frontier.length > 0; count++) {
      frontier = step(text, frontier).filter((end) => !ends.has(end));
      for (const end of frontier) ends.add(end);
    }
    return [...ends];
  };
}

function reachOf(node: RegexNode): Reach {
  switch (node.kind) {
    case 'sequence':
      return sequenceReach(node.items);
    case 'choice': {
      const branches = node.items.map(reachOf);
      return (text, starts) => {
        const ends = new Set<number>();
        for (const branch of branches) for (const end of branch(text, starts)) ends.add(end);
        return [...ends];
      };
    }
    case 'repeat':
      return repeatReach(node);
    case 'group':
      return reachOf(node.body);
    default:
      return rigidReach(node);
  }
}

function bestFirst(ends: readonly number[], preference: Preference): number[] {
  return [...ends].sort(preference === 'shortest' ? (a, b) => a - b : (a, b) => b - a);
}

function pairDissect(left: RegexNode, right: RegexNode, preference: Preference, dissectLeft: Dissect): Dissect {
  const leftReach = reachOf(left);
  const rightReach = reachOf(right);
  const dissectRight = dissectOf(right);
  return (text, start, end, spans) => {
    const candidates = bestFirst(leftReach(text, [start]), preference);
    const middle = candidates.find((at) => at <= end && rightReach(text, [at]).includes(end)) as number;
    dissectLeft(text, start, middle, spans);
    dissectRight(text, middle, end, spans);
  };
}

/** Leading pieces that have no groups, and do not differ in preference, are settled as one. */
function sequenceDissect(items: readonly RegexNode[]): Dissect {
  let preference: Preference;
  const firstApart = items.findIndex((item) => {
    const own = preferenceOf(item);
    preference ??= own;
    return hasGroups(item) || (own !== undefined && own !== preference);
  });
  const split = Math.max(firstApart, 1);
  const left = sequenceOf(items.slice(0, split));
  return pairDissect(left, sequenceOf(items.slice(split)), preferenceOf(left), dissectOf(left));
}

/** Only the last round's groups are kept. */
function repeatDissect(node: Repeat): Dissect {
  const { body, min, max } = node;
  const dissectBody = dissectOf(body);
  if (min > 0) return pairDissect({ ...node, min: min - 1, max: max - 1 }, body, preferenceOf(node), () => {});
  const step = reachOf(body);
  const preference = preferenceOf(body);
  return (text, start, end, spans) => {
    if (start === end) {
      if (max > 0 && preference !== 'shortest' && step(text, [start]).includes(end)) {
        dissectBody(text, start, end, spans);
      }
      return;
    }
    for (let from = start, left = max - 1; ; left--) {
      const rest = repeatReach({ ...node, max: left });
      const isViable = (at: number): boolean => at > from && at <= end && rest(text, [at]).includes(end);
      const to = bestFirst(step(text, [from]), preference).find(isViable) as number;
      if (to === end) return dissectBody(text, from, to, spans);
      from = to;
    }
  };
}

function dissectOf(node: RegexNode): Dissect {
  if (!hasGroups(node)) return () => {};
  if (node.kind === 'sequence') return sequenceDissect(node.items);
  if (node.kind === 'repeat') return repeatDissect(node);
  if (node.kind === 'group') {
    const dissectBody = dissectOf(node.body);
    return (text, start, end, spans) => {
      spans[node.index] = [start, end];
      dissectBody(text, start, end, spans);
    };
  }
  const branches = ('items' in node ? node.items : []).map((item) => ({
    reach: reachOf(item),
    dissect: dissectOf(item),
  }));
  return (text, start, end, spans) =>
    branches.find(({ reach }) => reach(text, [start]).includes(end))?.dissect(text, start, end, spans);
}

/** Gives the spans of the match and its groups, from a position where it is known to match. No back references. */
export function bestMatcherOf(root: RegexNode): (text: string, start: number) => (Span | undefined)[] {
  const reach = reachOf(root);
  const dissect = dissectOf(root);
  const better = preferenceOf(root) === 'shortest' ? Math.min : Math.max;
  return (text, start) => {
    const end = reach(text, [start]).reduce((a, b) => better(a, b));
    const spans: (Span | undefined)[] = [[start, end]];
    dissect(text, start, end, spans);
    return spans;
  };
}
