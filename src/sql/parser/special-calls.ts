// Calls with words among their arguments, such as SUBSTRING(x FROM 2). All but CAST become plain calls.
import { wordSet } from '../../common/identifiers.js';
import { NORMAL_FORMS } from '../keywords.js';
import type { Expression } from '../syntax/index.js';
import { call, numberLiteral, stringLiteral } from './nodes.js';
import type { Parser } from './parser.js';
import { Precedence } from './precedence.js';
import { parseType } from './types.js';

const TIME_UNITS = wordSet('year quarter month week day dayofyear hour minute second millisecond microsecond');
const TRIM_FUNCTIONS = { both: 'btrim', leading: 'ltrim', trailing: 'rtrim' } as const;

/** Parses what is inside the parentheses. */
type Rule = (p: Parser, name: string, position: number) => Expression;

/** At a word and a parenthesis. Gives nothing, and takes nothing, if this is an ordinary call. */
export function parseSpecialCall(p: Parser): Expression | undefined {
  const rule = ruleFor(p);
  if (!rule) return undefined;
  const { key, position } = p.next();
  p.expect('(');
  const expression = rule(p, key, position);
  p.expect(')');
  return expression;
}

function ruleFor(p: Parser): Rule | undefined {
  switch (p.token.key) {
    case 'cast':
    case 'try_cast':
      return parseCast;
    case 'extract':
      return p.peek(3).key === 'from' ? parseExtract : undefined;
    case 'substring':
    case 'substr':
      return parseSubstring;
    case 'position':
      return parsePosition;
    case 'overlay':
      return parseOverlay;
    case 'normalize':
      return parseNormalize;
    case 'trim':
      return parseTrim;
    case 'ltrim':
    case 'rtrim':
      return p.dialect === 'spark' ? parseSparkTrim : undefined;
    case 'timestampadd':
    case 'dateadd':
    case 'date_add':
    case 'timestampdiff':
    case 'datediff':
    case 'date_diff':
    case 'timediff':
      return TIME_UNITS.has(p.peek(2).key) && p.peek(3).key === ',' && countArguments(p) === 3
        ? parseUnitArithmetic
        : undefined;
    default:
      return undefined;
  }
}

function countArguments(p: Parser): number {
  const end = p.pastParentheses(1);
  let count = 1;
  for (let ahead = 2; ahead < end; ahead = p.peek(ahead).key === '(' ? p.pastParentheses(ahead) : ahead + 1) {
    if (p.peek(ahead).key === ',') count++;
  }
  return count;
}

function parseRemainingArguments(p: Parser, first: Expression): Expression[] {
  return p.accept(',') ? [first, ...p.list(() => p.expression())] : [first];
}

function parseCast(p: Parser, name: string, position: number): Expression {
  const operand = p.expression();
  p.expect('as');
  return { kind: 'Cast', operand, type: parseType(p), orNull: name === 'try_cast', position };
}

function parseExtract(p: Parser, name: string, position: number): Expression {
  const field = p.next();
  if (field.kind !== 'word' && field.kind !== 'string' && field.kind !== 'quotedName') throw p.unexpected(field);
  p.expect('from');
  return call(name, [stringLiteral(field.value.toLowerCase(), field.position), p.expression()], position);
}

function parseSubstring(p: Parser, name: string, position: number): Expression {
  const text = p.expression();
  if (p.accept('similar')) {
    const pattern = p.expression();
    p.expect('escape');
    return call(name, [text, pattern, p.expression()], position);
  }
  if (p.accept('from')) {
    const from = p.expression();
    return call(name, p.accept('for') ? [text, from, p.expression()] : [text, from], position);
  }
  if (!p.accept('for')) return call(name, parseRemainingArguments(p, text), position);
  const length = p.expression();
  return call(name, [text, p.accept('from') ? p.expression() : numberLiteral(1, position), length], position);
}

function parsePosition(p: Parser, name: string, position: number): Expression {
  const sought = p.expression(Precedence.predicate);
  if (!p.accept('in')) return call(name, parseRemainingArguments(p, sought), position);
  return { ...call('strpos', [p.expression(), sought], position), writtenName: name };
}

function parseOverlay(p: Parser, name: string, position: number): Expression {
  const text = p.expression();
  if (!p.accept('placing')) return call(name, parseRemainingArguments(p, text), position);
  const args = [text, p.expression()];
  p.expect('from');
  args.push(p.expression());
  if (p.accept('for')) args.push(p.expression());
  return call(name, args, position);
}

function parseNormalize(p: Parser, name: string, position: number): Expression {
  const text = p.expression();
  if (!p.accept(',')) return call(name, [text], position);
  const form = p.acceptOneOf(...NORMAL_FORMS);
  return call(name, [text, form ? stringLiteral(form, position) : p.expression()], position);
}

function parseTrim(p: Parser, _name: string, position: number): Expression {
  const side = p.acceptOneOf('both', 'leading', 'trailing');
  const name = TRIM_FUNCTIONS[side ?? 'both'];
  const first = p.at('from') ? undefined : p.expression();
  if (first && !p.at('from')) {
    const args = parseRemainingArguments(p, first);
    return call(name, p.dialect === 'spark' ? args.reverse() : args, position);
  }
  p.expect('from');
  const args = p.list(() => p.expression());
  return call(name, first ? [...args, first] : args, position);
}

/** Spark writes the characters first in trim, ltrim and rtrim. The tree always has the text first. */
function parseSparkTrim(p: Parser, name: string, position: number): Expression {
  return call(name, p.list(() => p.expression()).reverse(), position);
}

/** Spark's timestampadd(DAY, 1, t) and timestampdiff(DAY, a, b), under any of their names. */
function parseUnitArithmetic(p: Parser, name: string, position: number): Expression {
  const unit = p.next();
  const args = parseRemainingArguments(p, stringLiteral(unit.key, unit.position));
  return call(name.endsWith('add') ? 'timestampadd' : 'timestampdiff', args, position);
}
