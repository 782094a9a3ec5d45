// Precedence climbing: prefix and infix operators over operands.
import { wordSet } from '../../common/identifiers.js';
import type { Expression, NumberLiteral } from '../syntax/index.js';
import { parseNumber } from './literals.js';
import { endsItem } from './lookahead.js';
import { parseLabel } from './names.js';
import { call } from './nodes.js';
import { parseOperand, parseSuffixes } from './operands.js';
import type { Parser } from './parser.js';
import { Precedence, symbolPrecedence } from './precedence.js';
import { parseBinary, parseIs, parsePredicate } from './predicates.js';

const PREDICATE_WORDS = wordSet('in between like ilike rlike regexp similar');
const PREFIX_SYMBOLS = wordSet('~ @ |/ ||/');

export function parseOperators(p: Parser, above: number): Expression {
  let left = parsePrefix(p);
  for (let level = infixPrecedence(p); level > above; level = infixPrecedence(p)) {
    left = parseInfix(p, left, level);
  }
  return left;
}

function parsePrefix(p: Parser): Expression {
  const { key, position } = p.token;
  if (key === 'not' || key === '!') {
    p.next();
    return { kind: 'Not', operand: p.expression(Precedence.not), position };
  }
  if (key === '-' || key === '+') return parseSigned(p);
  if (!PREFIX_SYMBOLS.has(key) && !atQualifiedOperator(p)) return parseOperand(p);
  const operator = parseSymbol(p);
  const operand = p.expression(p.dialect === 'spark' ? Precedence.sign : Precedence.otherOperator);
  return { kind: 'Operator', operator, args: [operand], position };
}

/** A minus joins the number behind it, so that -2147483648 is an integer. */
function parseSigned(p: Parser): Expression {
  const { key: operator, position } = p.next();
  const negated = (number: NumberLiteral): Expression => ({ ...number, text: `-${number.text}`, position });
  // Spark reads -1::string as (-1)::string, and PostgreSQL as -(1::string).
  if (operator === '-' && p.dialect === 'spark' && p.token.kind === 'number') {
    return parseSuffixes(p, negated(parseNumber(p)));
  }
  const operand = p.expression(Precedence.sign);
  if (operator === '-' && operand.kind === 'Number' && !operand.text.startsWith('-')) return negated(operand);
  return { kind: 'Operator', operator, args: [operand], position };
}

function atQualifiedOperator(p: Parser): boolean {
  return p.at('operator', '(');
}

/** A symbol, bare or as OPERATOR(pg_catalog.~). */
function parseSymbol(p: Parser): string {
  if (!p.accept('operator', '(')) return p.next().key;
  p.accept('pg_catalog', '.');
  if (p.peek(1).key === '.') throw p.unsupported('an operator outside pg_catalog');
  if (p.token.kind !== 'operator') throw p.unexpected();
  const { key } = p.next();
  p.expect(')');
  return key;
}

/** The lowest if the next token is no infix or postfix operator. */
function infixPrecedence(p: Parser): number {
  const { kind, key } = p.token;
  if (kind === 'operator') return symbolPrecedence(key, p.dialect);
  if (kind !== 'word') return Precedence.lowest;
  const after = p.peek(1);
  switch (key) {
    case 'or':
      return Precedence.or;
    case 'and':
      return Precedence.and;
    case 'is':
    case 'isnull':
    case 'notnull':
      return Precedence.is;
    case 'not':
      return PREDICATE_WORDS.has(after.key) ? Precedence.predicate : Precedence.lowest;
    case 'similar':
      return after.key === 'to' ? Precedence.predicate : Precedence.lowest;
    case 'div':
      return endsItem(after) ? Precedence.lowest : Precedence.multiplicative;
    case 'operator':
      return after.key === '(' ? Precedence.otherOperator : Precedence.lowest;
    case 'at':
      return after.key === 'time' ? Precedence.atTimeZone : Precedence.lowest;
    case 'collate':
      return Precedence.collate;
    case 'overlaps':
      return Precedence.collate;
    default:
      return PREDICATE_WORDS.has(key) && !endsItem(after) ? Precedence.predicate : Precedence.lowest;
  }
}

/** (start, end) OVERLAPS (start, end) */
function parseOverlaps(p: Parser, left: Expression): Expression {
  const boundsOf = (period: Expression): readonly Expression[] => {
    if (period.kind === 'Call' && period.name === 'row' && period.args.length === 2) return period.args;
    throw p.unexpected();
  };
  const first = boundsOf(left);
  const { position } = p.next();
  return call('overlaps', [...first, ...boundsOf(parseOperand(p))], position);
}

function parseInfix(p: Parser, left: Expression, level: number): Expression {
  const { key, position } = p.token;
  if (key === 'overlaps') return parseOverlaps(p, left);
  switch (level) {
    case Precedence.or:
    case Precedence.and: {
      const operands = [left];
      while (p.accept(key)) operands.push(p.expression(level));
      return { kind: key === 'or' ? 'Or' : 'And', operands, position };
    }
    case Precedence.is:
      return parseIs(p, left);
    case Precedence.predicate:
      return parsePredicate(p, left);
    case Precedence.atTimeZone:
      p.expect('at', 'time', 'zone');
      return call('timezone', [p.expression(level), left], position);
    case Precedence.collate: {
      p.next();
      const collation = [parseLabel(p)];
      while (p.accept('.')) collation.push(parseLabel(p));
      return { kind: 'Collate', operand: left, collation, position };
    }
    default:
      return parseBinary(p, left, parseSymbol(p), level, position);
  }
}
