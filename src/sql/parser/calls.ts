// Ordinary calls: their arguments, and the clauses of aggregates and window functions.
import { SqlError } from '../../common/errors.js';
import { syntaxError } from '../lexer/token.js';
import type { Call, Expression, QualifiedName } from '../syntax/index.js';
import { isIdentifier, isLabel, parseIdentifier, parseIdentifierList, parseLabel } from './names.js';
import type { Parser } from './parser.js';
import { parseOrderBy, parseOver } from './windows.js';

/** The name has been read, and the parenthesis is next. */
export function parseCall(p: Parser, fullName: QualifiedName): Call {
  const { position } = fullName[0];
  const name = fullName[fullName.length - 1].name.toLowerCase();
  const qualifier = fullName.length > 1 ? fullName.slice(0, -1) : undefined;

  p.expect('(');
  const quantifier = p.acceptOneOf('distinct', 'all');
  const namesFields = name === 'struct' || name === 'row';
  const args = p.at(')') && !quantifier ? [] : p.list(() => (namesFields ? parseRowField(p) : parseArgument(p)));
  const nullsInside = parseNullTreatment(p);
  const orderBy = parseOrderBy(p);
  p.expect(')');

  const withinGroup = p.accept('within', 'group') ? p.parenthesized(() => requireOrderBy(p)) : undefined;
  if (orderBy && withinGroup) throw syntaxError('cannot use multiple ORDER BY clauses with WITHIN GROUP', position);
  const filter = p.at('filter', '(') ? parseFilter(p) : undefined;
  const nulls = nullsInside ?? parseNullTreatment(p);
  const over = parseOver(p);
  const distinct = quantifier === 'distinct';
  return { kind: 'Call', name, qualifier, args, distinct, orderBy, withinGroup, filter, nulls, over, position };
}

function requireOrderBy(p: Parser): Call['orderBy'] {
  if (!p.at('order')) throw p.unexpected();
  return parseOrderBy(p);
}

function parseFilter(p: Parser): Expression {
  p.expect('filter', '(', 'where');
  const condition = p.expression();
  p.expect(')');
  return condition;
}

function parseNullTreatment(p: Parser): Call['nulls'] {
  if (p.accept('ignore', 'nulls')) return 'ignore';
  return p.accept('respect', 'nulls') ? 'respect' : undefined;
}

function parseRowField(p: Parser): Expression {
  const value = p.expression();
  if (!p.accept('as') && !isIdentifier(p)) return value;
  return { kind: 'Aliased', value, name: parseLabel(p), position: value.position };
}

function parseArgument(p: Parser): Expression {
  const { position } = p;
  const after = p.peek(1);
  if (isLabel(p) && (after.key === '=>' || after.key === ':=')) {
    const name = parseLabel(p);
    p.next();
    return { kind: 'NamedArgument', name, value: p.nested(() => parseArgument(p)), position };
  }
  if (p.at('variadic') && p.dialect === 'postgres') throw p.unsupported('VARIADIC');
  if (p.at('table') && (after.key === '(' || after.kind === 'word')) throw p.unsupported('a table as an argument');
  return atLambda(p) ? parseLambda(p) : p.expression();
}

function atLambda(p: Parser): boolean {
  if (!p.at('(')) return p.peek(1).key === '->' && p.token.kind !== 'string' && isIdentifier(p);
  const arrow = p.pastParentheses(0);
  if (p.peek(arrow).key !== '->' || arrow < 3) return false;
  for (let ahead = 1; ahead < arrow - 1; ahead++) {
    const token = p.peek(ahead);
    if (ahead % 2 === 0 ? token.key !== ',' : !isIdentifier(p, token)) return false;
  }
  return true;
}

/** Reads `x -> ...` both as a lambda and as a JSON operator. They share operands, so nesting costs no more. */
function parseLambda(p: Parser): Expression {
  const { index: start, position, operands: outerOperands } = p;
  p.operands ??= new Map();
  const params = p.at('(') ? parseIdentifierList(p) : [parseIdentifier(p)];
  p.expect('->');
  const body = p.expression();
  const otherwise = params.length === 1 ? reread(p, start) : undefined;
  p.operands = outerOperands;
  return { kind: 'Lambda', params, body, otherwise, position };
}

/** The tokens from `start` to here as one expression, if they make one. */
function reread(p: Parser, start: number): Expression | undefined {
  const end = p.index;
  p.index = start;
  try {
    const expression = p.expression();
    return p.index === end ? expression : undefined;
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  } finally {
    p.index = end;
  }
}
