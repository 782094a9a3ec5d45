// What operators work on: literals, names, calls, CASE, parentheses, and the casts, subscripts and fields behind them.
import { NILADIC_FUNCTIONS, RESERVED_FUNCTION_NAMES } from '../keywords.js';
import type { Call, Expression, Identifier, Star, Subquery } from '../syntax/index.js';
import { parseCall } from './calls.js';
import { parseLiteral } from './literals.js';
import { atParenthesizedQuery, endsItem, startsQuery } from './lookahead.js';
import { isIdentifier, isLabel, parseLabel, parseQualifiedName } from './names.js';
import { call, implicitCall, numberLiteral } from './nodes.js';
import type { Parser } from './parser.js';
import { parseSpecialCall } from './special-calls.js';
import { parseType } from './types.js';

const LAST_SUBSCRIPT = 2 ** 31 - 1;

export function parseOperand(p: Parser): Expression {
  const start = p.index;
  const known = p.operands?.get(start);
  if (known) {
    p.index = known.next;
    return known.operand;
  }
  const primary = parseLiteral(p) ?? parsePrimary(p);
  const operand = primary.kind === 'Star' ? primary : parseSuffixes(p, primary);
  p.operands?.set(start, { operand, next: p.index });
  return operand;
}

function parsePrimary(p: Parser): Expression {
  const { key, position } = p.token;
  switch (key) {
    case '(':
      return atParenthesizedQuery(p) ? parseSubquery(p, 'scalar', position) : parseParentheses(p);
    case '*':
      return parseStar(p, [], position);
    case 'case':
      return parseCase(p);
    case '?':
    case ':':
      if (key === ':' && !isLabel(p, p.peek(1))) break;
      throw p.unsupported('a parameter marker other than $1, $2, ...');
    case 'array':
    case 'exists':
      if (p.peek(1).key === '(' && startsQuery(p, 2)) {
        p.next();
        return parseSubquery(p, key, position);
      }
      if (p.at('array', '[')) {
        p.next();
        return parseArray(p, position);
      }
      break;
  }
  if (p.peek(1).key === '(') {
    const special = parseSpecialCall(p);
    if (special) return special;
    if (RESERVED_FUNCTION_NAMES.has(key)) return parseCall(p, [parseLabel(p)]);
  } else if (atNiladicFunction(p)) {
    return { ...call(p.next().key, [], position), bare: true };
  }
  return parseNameOrCall(p);
}

function atNiladicFunction(p: Parser): boolean {
  // Spark looks for a column called user first, and many tables have one.
  if (p.dialect === 'spark' && p.at('user')) return false;
  return NILADIC_FUNCTIONS.has(p.token.key) && p.peek(1).key !== '.';
}

function parseNameOrCall(p: Parser): Expression {
  const { position } = p;
  if (!isIdentifier(p)) throw p.unexpected();
  const parts = [parseLabel(p)];
  while (p.accept('.')) {
    if (p.at('*')) return parseStar(p, parts, position);
    parts.push(parseLabel(p));
  }
  return p.at('(') ? parseCall(p, parts) : { kind: 'Name', parts, position };
}

function parseStar(p: Parser, qualifier: readonly Identifier[], position: number): Star {
  const star = p.next();
  const hasExcept = p.at('except', '(') && !startsQuery(p, 2);
  if (hasExcept) p.next();
  const except = hasExcept ? p.parenthesizedList(() => parseQualifiedName(p)) : [];
  if (qualifier.length === 0 && !endsItem(p.token) && p.token.kind !== 'word') throw p.unexpected(star);
  return { kind: 'Star', qualifier, except, position };
}

function parseSubquery(p: Parser, mode: Subquery['mode'], position: number): Expression {
  p.expect('(');
  const query = p.query();
  p.expect(')');
  return { kind: 'Subquery', mode, query, position };
}

function parseParentheses(p: Parser): Expression {
  const { position } = p.next();
  const fields: Expression[] = [];
  do {
    const value = p.expression();
    // Spark names the fields of a row: (1 AS a, 2 AS b).
    const named = p.at('as') && (fields.length > 0 || p.peek(2).key === ',') && p.accept('as');
    fields.push(named ? { kind: 'Aliased', value, name: parseLabel(p), position: value.position } : value);
  } while (p.accept(','));
  p.expect(')');
  return fields.length === 1 ? fields[0] : implicitCall('row', fields, position);
}

function parseArray(p: Parser, position: number): Expression {
  p.expect('[');
  const element = (): Expression => (p.at('[') ? p.nested(() => parseArray(p, p.position)) : p.expression());
  const elements = p.at(']') ? [] : p.list(element);
  p.expect(']');
  return call('array', elements, position);
}

function parseCase(p: Parser): Expression {
  const { position } = p.next();
  const operand = p.at('when') ? undefined : p.expression();
  const branches: { when: Expression; result: Expression }[] = [];
  do {
    p.expect('when');
    const when = p.expression();
    p.expect('then');
    branches.push({ when, result: p.expression() });
  } while (p.at('when'));
  const otherwise = p.accept('else') ? p.expression() : undefined;
  p.expect('end');
  return { kind: 'Case', operand, branches, otherwise, position };
}

export function parseSuffixes(p: Parser, primary: Expression): Expression {
  let operand = primary;
  while (p.token.kind === 'punctuation') {
    const { position } = p;
    if (p.accept('::')) {
      operand = { kind: 'Cast', operand, type: parseType(p), orNull: false, position };
    } else if (p.accept('[')) {
      const subscript = parseSubscript(p, operand, position);
      if (p.dialect === 'postgres' && operand !== primary && slicesSeveralDimensions(subscript, operand)) {
        throw p.unsupported('a slice of several dimensions', position);
      }
      operand = subscript;
    } else if (p.accept('.')) {
      if (p.at('*')) return { ...parseStar(p, [], position), operand };
      operand = { kind: 'Field', operand, name: parseLabel(p), position };
    } else {
      break;
    }
  }
  return operand;
}

/** In a[1:2][1], PostgreSQL slices each dimension. It does not take an element of the slice. */
function slicesSeveralDimensions(outer: Call, inner: Expression): boolean {
  return inner.kind === 'Call' && [outer.name, inner.name].includes('array_slice');
}

function parseSubscript(p: Parser, operand: Expression, position: number): Call {
  const first = p.at(':') ? numberLiteral(1, position) : p.expression();
  if (p.accept(']')) return implicitCall('subscript', [operand, first], position);
  p.expect(':');
  const last = p.at(']') ? numberLiteral(LAST_SUBSCRIPT, position) : p.expression();
  p.expect(']');
  return implicitCall('array_slice', [operand, first, last], position);
}
