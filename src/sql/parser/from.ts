// The FROM list, and the joins and lateral views that combine its tables.
import { syntaxError } from '../lexer/token.js';
import type { FromItem, Join } from '../syntax/index.js';
import { parseCall } from './calls.js';
import { atBareAlias, parseAliasName, parseIdentifier, parseIdentifierList, parseQualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { atPivot, parsePivot } from './pivots.js';
import { parseTable } from './tables.js';

/** A join whose left side is whatever comes before it. */
type JoinStep = Omit<Join, 'left'>;

export function parseFrom(p: Parser): FromItem[] {
  let items: FromItem[] = [];
  do {
    let item = parseTable(p, parseJoinedTable);
    // In Spark a comma binds as tightly as JOIN: `a, b RIGHT JOIN c` joins c to both.
    if (p.dialect === 'spark' && (atJoin(p) || atPivot(p))) {
      item = crossJoin([...items, item]);
      items = [];
    }
    items.push(parseJoins(p, item));
    if (p.at('lateral', 'view')) items = [parseJoins(p, parseLateralViews(p, items)[0])];
  } while (p.accept(','));
  return items;
}

function parseJoinedTable(p: Parser): FromItem {
  return parseJoins(p, parseTable(p, parseJoinedTable));
}

function crossJoin(items: readonly FromItem[]): FromItem {
  return items.reduce((left, right) => ({ kind: 'Join', type: 'cross', left, right, position: right.position }));
}

function atJoin(p: Parser): boolean {
  return p.atOneOf('join', 'inner', 'cross', 'left', 'right', 'full', 'natural', 'semi', 'anti');
}

function parseJoins(p: Parser, first: FromItem): FromItem {
  let left = first;
  const steps: JoinStep[] = [];
  for (;;) {
    if (atJoin(p)) {
      steps.push(parseJoinStep(p));
    } else if (atPivot(p)) {
      left = parsePivot(p, applySteps(left, steps.splice(0)));
    } else {
      // A condition goes to the last join that lacks one, which makes `a JOIN b JOIN c ON x ON y` nest to the right.
      const open = p.atOneOf('on', 'using') && !p.at('on', 'conflict') ? steps.findLastIndex(lacksCondition) : -1;
      if (open < 0) return applySteps(left, steps);
      const right = applySteps(steps[open].right, steps.splice(open + 1));
      steps[open] = { ...steps[open], right, ...parseJoinCondition(p) };
    }
  }
}

function lacksCondition(step: JoinStep): boolean {
  return !step.on && !step.using && !step.natural && step.type !== 'cross';
}

function applySteps(first: FromItem, steps: readonly JoinStep[]): FromItem {
  return steps.reduce<FromItem>((left, step) => ({ ...step, left }), first);
}

function parseJoinStep(p: Parser): JoinStep {
  const { position } = p;
  const natural = p.accept('natural');
  const type = parseJoinType(p);
  if (natural && type === 'cross') throw syntaxError('a cross join cannot be natural', position);
  p.expect('join');
  const step: JoinStep = { kind: 'Join', type, natural, right: parseTable(p, parseJoinedTable), position };
  // Spark's CROSS JOIN takes a condition, and is then an inner join.
  if (type !== 'cross' || p.dialect !== 'spark' || !p.atOneOf('on', 'using')) return step;
  return { ...step, type: 'inner', ...parseJoinCondition(p) };
}

function parseJoinType(p: Parser): Join['type'] {
  const type = p.acceptOneOf('inner', 'cross', 'left', 'right', 'full', 'semi', 'anti') ?? 'inner';
  const filtering = type === 'left' && p.acceptOneOf('semi', 'anti');
  if (filtering) return filtering;
  if (type === 'left' || type === 'right' || type === 'full') p.accept('outer');
  return type;
}

function parseJoinCondition(p: Parser): Pick<Join, 'on' | 'using'> {
  if (p.accept('on')) return { on: p.expression() };
  p.expect('using');
  const using = parseIdentifierList(p);
  if (p.at('as')) throw p.unsupported('an alias for the columns of USING');
  return { using };
}

/** Gives `before` unchanged if no LATERAL VIEW follows, and otherwise one item. */
export function parseLateralViews(p: Parser, before: FromItem[]): FromItem[] {
  let items = before;
  while (p.at('lateral', 'view')) {
    const { position } = p;
    p.expect('lateral', 'view');
    const outer = p.accept('outer');
    const call = parseCall(p, parseQualifiedName(p));
    const table = p.at('as') ? undefined : parseAliasName(p);
    const columns = p.accept('as') || atBareAlias(p) ? p.list(() => parseIdentifier(p)) : undefined;
    const input = items.length > 0 ? crossJoin(items) : undefined;
    items = [{ kind: 'LateralView', input, outer, call, table, columns, position }];
  }
  return items;
}
