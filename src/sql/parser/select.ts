import { SqlError } from '../../common/errors.js';
import type {
  Expression,
  GroupBy,
  GroupingElement,
  GroupingSet,
  Hint,
  NamedWindow,
  Select,
  SelectItem,
} from '../syntax/index.js';
import { parseFrom, parseLateralViews } from './from.js';
import { endsItem } from './lookahead.js';
import { parseColumnAlias, parseIdentifier, parseIdentifierList, parseLabel, parseQualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { parseWindowSpec } from './windows.js';

export function parseSelect(p: Parser): Select {
  const { position } = p;
  // Spark also takes FROM t SELECT a.
  const leadingFrom = p.accept('from') ? parseFrom(p) : undefined;
  const hints = p.hints.get(p.index)?.flatMap(([start, end]) => parseHints(p, start, end));
  p.expect('select');
  const isDistinct = p.acceptOneOf('distinct', 'all') === 'distinct';
  const distinctOn = isDistinct && p.accept('on') ? p.parenthesizedList(() => p.expression()) : undefined;
  const hasNoItems = p.dialect === 'postgres' && !isDistinct && !p.at(',') && !p.at('window', '(') && endsItem(p.token);
  const items = hasNoItems ? [] : p.list(() => parseSelectItem(p));
  if (p.at('into')) parseInto(p, position);
  const from = leadingFrom ?? (p.accept('from') ? parseFrom(p) : parseLateralViews(p, []));
  const where = parseCondition(p, 'where');
  const groupBy = parseGroupBy(p);
  const having = parseCondition(p, 'having');
  const earlyQualify = parseCondition(p, 'qualify');
  const windows = p.accept('window') ? p.list(() => parseNamedWindow(p)) : undefined;
  const qualify = earlyQualify ?? parseCondition(p, 'qualify');
  const distinct = isDistinct && !distinctOn;
  return {
    kind: 'Select',
    hints,
    distinct,
    distinctOn,
    items,
    from,
    where,
    groupBy,
    having,
    windows,
    qualify,
    position,
  };
}

/** `position` is that of the SELECT, which must be the first of its statement. */
function parseInto(p: Parser, position: number): void {
  if (p.into?.position !== position) throw p.unexpected();
  p.expect('into');
  const isScoped = p.acceptOneOf('global', 'local');
  const word = isScoped ? p.expectOneOf('temporary', 'temp') : p.acceptOneOf('temporary', 'temp', 'unlogged');
  p.accept('table');
  const lifetime = word?.startsWith('temp') ? 'temporary' : 'lasting';
  p.into.table = { name: parseQualifiedName(p), lifetime, orReplace: false, ifNotExists: false, position };
}

export function parseCondition(p: Parser, keyword: string): Expression | undefined {
  return p.accept(keyword) ? p.expression() : undefined;
}

function parseHints(outer: Parser, start: number, end: number): Hint[] {
  try {
    const p = outer.over(outer.text.slice(0, end), start);
    const hints: Hint[] = [];
    while (!p.atEnd) {
      const { name, position } = parseLabel(p);
      hints.push({ name: name.toLowerCase(), args: p.at('(') ? p.argumentList(() => p.expression()) : [], position });
      p.accept(',');
    }
    return hints;
  } catch (error) {
    // To PostgreSQL it is only a comment, and may hold anything.
    if (error instanceof SqlError && outer.dialect === 'postgres') return [];
    throw error;
  }
}

function parseSelectItem(p: Parser): SelectItem {
  const expression = p.expression();
  if (expression.kind === 'Star') return { expression };
  if (!p.at('as', '(')) return { expression, alias: parseColumnAlias(p) };
  p.next();
  return { expression, aliases: parseIdentifierList(p) };
}

function parseNamedWindow(p: Parser): NamedWindow {
  const name = parseIdentifier(p);
  p.expect('as');
  return { name, spec: parseWindowSpec(p) };
}

function parseGroupBy(p: Parser): GroupBy | undefined {
  const { position } = p;
  if (!p.accept('group')) return undefined;
  p.expect('by');
  const quantifier = p.acceptOneOf('all', 'distinct');
  // With elements behind it, ALL is PostgreSQL's opposite of DISTINCT.
  if (quantifier === 'all' && (endsItem(p.token) || p.at('qualify') || p.peek(1).key === 'by')) {
    return { all: true, elements: [], position };
  }
  const elements = p.list(() => parseGroupingElement(p));
  const sets = elements.filter((element) => element.kind === 'GroupingSet');
  if (sets.length === elements.length) {
    if (p.accept('with', 'rollup')) return { elements: [{ kind: 'Rollup', sets, position }], position };
    if (p.accept('with', 'cube')) return { elements: [{ kind: 'Cube', sets, position }], position };
    if (p.at('grouping', 'sets')) {
      return { elements: [parseGroupingElement(p)], columns: sets.flatMap((set) => set.expressions), position };
    }
  }
  return { distinct: quantifier === 'distinct', elements, position };
}

function parseGroupingElement(p: Parser): GroupingElement {
  const { position } = p;
  if (p.accept('grouping', 'sets')) {
    return { kind: 'GroupingSets', elements: p.parenthesizedList(() => parseGroupingElement(p)), position };
  }
  if (!p.at('rollup', '(') && !p.at('cube', '(')) return parseGroupingSet(p);
  const kind = p.next().key === 'rollup' ? 'Rollup' : 'Cube';
  return { kind, sets: p.parenthesizedList(() => parseGroupingSet(p)), position };
}

function parseGroupingSet(p: Parser): GroupingSet {
  const { position } = p;
  if (p.accept('(', ')')) return { kind: 'GroupingSet', expressions: [], position };
  const expression = p.expression();
  const isList = expression.kind === 'Call' && expression.name === 'row' && expression.implicit;
  return { kind: 'GroupingSet', expressions: isList ? expression.args : [expression], position };
}
