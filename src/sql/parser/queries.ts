// WITH, set operations, and the clauses that order and limit a query.
import { syntaxError } from '../lexer/token.js';
import type { CommonTable, Expression, Query, QueryBody, SetOperation, SortItem, With } from '../syntax/index.js';
import { atParenthesizedQuery } from './lookahead.js';
import { parseIdentifier, parseOptionalIdentifierList, parseQualifiedName, parseTableAlias } from './names.js';
import { asBody, asQuery, numberLiteral, selectAll } from './nodes.js';
import type { Parser } from './parser.js';
import { parseSelect } from './select.js';
import { parseValues } from './values.js';
import { parseOrderBy, parseSortItems } from './windows.js';

export function parseFullQuery(p: Parser): Query {
  const { position } = p;
  return parseQueryAfterWith(p, parseWith(p), position);
}

export function parseQueryAfterWith(p: Parser, withClause: With | undefined, position: number): Query {
  const body = parseSetOperations(p, 'union');
  const orderBy = parseOrderBy(p);
  const query: Query = {
    kind: 'Query',
    with: withClause,
    body,
    orderBy,
    ...parseLayout(p),
    ...parseLimits(p),
    position,
  };
  if (query.withTies && !orderBy) throw syntaxError('WITH TIES cannot be specified without ORDER BY clause', position);
  if (p.at('for')) p.refuse('for update', 'for share', 'for no key update', 'for key share');
  p.accept('for', 'read', 'only');
  if (p.at('|>')) throw p.unsupported('the pipe operator');
  return body.kind === 'Query' && asBody(query) === body ? body : query;
}

export function parseWith(p: Parser): With | undefined {
  if (!p.accept('with')) return undefined;
  const recursive = p.peek(1).key !== 'as' && p.accept('recursive');
  return { recursive, tables: p.list(() => parseCommonTable(p)) };
}

function parseCommonTable(p: Parser): CommonTable {
  const name = parseIdentifier(p);
  // Spark lets AS be left out.
  const columns = atParenthesizedQuery(p) ? undefined : parseOptionalIdentifierList(p);
  p.refuse('max recursion level');
  p.accept('as');
  let materialized: boolean | undefined;
  if (p.accept('materialized')) materialized = true;
  else if (p.accept('not', 'materialized')) materialized = false;
  p.expect('(');
  if (p.atOneOf('insert', 'update', 'delete')) throw p.unsupported(`${p.token.key.toUpperCase()} inside WITH`);
  const query = p.query();
  p.expect(')');
  p.refuse('search', 'cycle');
  return { name, columns, query, materialized };
}

/** INTERSECT binds tighter than UNION and EXCEPT. */
function parseSetOperations(p: Parser, level: 'union' | 'intersect'): QueryBody {
  const parseInput = (): QueryBody => (level === 'union' ? parseSetOperations(p, 'intersect') : parseSimpleQuery(p));
  let result = parseInput();
  let run: (SetOperation & { readonly inputs: QueryBody[] }) | undefined;
  for (;;) {
    const { position } = p;
    const word = level === 'union' ? p.acceptOneOf('union', 'except', 'minus') : p.acceptOneOf('intersect');
    if (!word) return result;
    const operator = word === 'minus' ? 'except' : word;
    const all = p.acceptOneOf('all', 'distinct') === 'all';
    if (run?.operator !== operator || run.all !== all) {
      run = { kind: 'SetOperation', operator, all, inputs: [result], position };
      result = run;
    }
    run.inputs.push(parseInput());
  }
}

function parseSimpleQuery(p: Parser): QueryBody {
  const { position } = p;
  if (p.accept('(')) {
    const query = p.query();
    p.expect(')');
    return asBody(query);
  }
  if (p.accept('table')) return selectAll([{ kind: 'Table', name: parseQualifiedName(p), position }], position);
  if (!p.at('values')) return parseSelect(p);
  const values = parseValues(p);
  const alias = parseTableAlias(p);
  if (!alias) return values;
  return selectAll([{ kind: 'Derived', query: asQuery(values), lateral: false, alias, position }], position);
}

function parseLayout(p: Parser): Pick<Query, 'sortBy' | 'distributeBy'> {
  if (p.accept('cluster', 'by')) {
    const distributeBy = p.list(() => p.expression());
    return { distributeBy, sortBy: distributeBy.map((expression): SortItem => ({ expression, descending: false })) };
  }
  const distributeBy = p.accept('distribute', 'by') ? p.list(() => p.expression()) : undefined;
  return { distributeBy, sortBy: p.accept('sort', 'by') ? parseSortItems(p) : undefined };
}

function parseLimits(p: Parser): Pick<Query, 'limit' | 'withTies' | 'offset'> {
  const leadingOffset = parseOffset(p);
  const limit = parseLimit(p);
  return { ...limit, offset: leadingOffset ?? parseOffset(p) };
}

function parseOffset(p: Parser): Expression | undefined {
  if (!p.accept('offset')) return undefined;
  const offset = p.expression();
  p.acceptOneOf('row', 'rows');
  return offset;
}

function parseLimit(p: Parser): Pick<Query, 'limit' | 'withTies'> {
  const { position } = p;
  if (p.accept('limit')) return p.accept('all') ? {} : { limit: p.expression() };
  if (!p.accept('fetch')) return {};
  p.expectOneOf('first', 'next');
  const limit = p.atOneOf('row', 'rows') ? numberLiteral(1, position) : p.expression();
  p.expectOneOf('row', 'rows');
  const withTies = p.accept('with', 'ties');
  if (!withTies) p.expect('only');
  return { limit, withTies };
}
