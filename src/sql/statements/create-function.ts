import { SqlError, SqlState } from '../../common/errors.js';
import type { Token } from '../lexer/token.js';
import { atText, parseComment, parseInteger } from '../parser/constants.js';
import { startsQuery } from '../parser/lookahead.js';
import { isLabel, parseLabel } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import { parseField, parseType } from '../parser/types.js';
import type { CreateFunction, CreateHead, FunctionBody, FunctionParameter } from '../syntax/index.js';
import { parseOptionValue } from './options.js';
import { parseStoredExpression } from './stored.js';

/** The clauses after the parameters, which come in any order. */
interface Clauses {
  strict: boolean;
  deterministic?: boolean;
  comment?: string;
  language?: string;
  /** The string after AS. */
  source?: Token;
  /** What follows RETURN. */
  body?: FunctionBody;
}

/** These describe a function to a planner, and cannot change what it returns. */
const ADVICE = [
  'contains sql',
  'reads sql data',
  'no sql',
  'leakproof',
  'not leakproof',
  'security invoker',
  'parallel safe',
  'parallel restricted',
  'parallel unsafe',
];

export function parseFunctionDefinition(p: Parser, head: CreateHead): CreateFunction {
  if (p.at('as')) throw p.unsupported('a function from a Java class');
  const parameters = p.argumentList(() => parseFunctionParameter(p));
  const result = parseResult(p);
  const clauses: Clauses = { strict: false };
  while (!p.atEnd) parseClause(p, clauses);
  const { strict, deterministic, comment } = clauses;
  const body = bodyOf(p, clauses);
  return { kind: 'CreateFunction', ...head, parameters, ...result, body, strict, deterministic, comment };
}

export function parseFunctionParameter(p: Parser): FunctionParameter {
  if (isLabel(p, p.peek(1)) && p.atOneOf('out', 'inout', 'variadic')) {
    throw p.unsupported(`a parameter of the mode ${p.token.key.toUpperCase()}`);
  }
  p.accept('in');
  // The second word is a type, unless it goes on with the first: `double precision`, `int DEFAULT 1`.
  const second = p.peek(1);
  const continues = ['precision', 'varying', 'with', 'without', 'default', 'comment'].includes(second.key);
  const name = isLabel(p, second) && !continues ? parseLabel(p) : undefined;
  const type = parseType(p);
  const fallback = p.acceptOneOf('default', '=') ? parseStoredExpression(p) : undefined;
  return { name, type, default: fallback, comment: parseComment(p) };
}

function parseResult(p: Parser): Pick<CreateFunction, 'returns' | 'returnsTable'> {
  if (p.at('returns', 'null') || !p.accept('returns')) return {};
  if (p.at('setof')) throw p.unsupported('RETURNS SETOF');
  if (!p.accept('table')) return { returns: parseType(p) };
  return { returnsTable: p.at('(') ? p.parenthesizedList(() => parseField(p)) : [] };
}

function parseClause(p: Parser, clauses: Clauses): void {
  const hasBody = clauses.source || clauses.body;
  p.refuse('begin atomic', 'security definer', 'set', 'window', 'support', 'transform');
  if (p.accept('language')) {
    clauses.language = parseOptionValue(p).toLowerCase();
  } else if (p.accept('strict') || p.accept('returns', 'null', 'on', 'null', 'input')) {
    clauses.strict = true;
  } else if (p.accept('called', 'on', 'null', 'input')) {
    clauses.strict = false;
  } else if (p.acceptOneOf('deterministic', 'immutable', 'stable')) {
    clauses.deterministic = true;
  } else if (p.accept('volatile') || p.accept('not', 'deterministic')) {
    clauses.deterministic = false;
  } else if (p.at('comment')) {
    clauses.comment = parseComment(p);
  } else if (p.acceptOneOf('cost', 'rows')) {
    parseInteger(p);
  } else if (!hasBody && p.accept('as')) {
    if (!atText(p)) throw p.unexpected();
    clauses.source = p.next();
  } else if (!hasBody && p.accept('return')) {
    clauses.body = parseReturn(p);
  } else if (!ADVICE.some((phrase) => p.accept(...phrase.split(' ')))) {
    throw p.unexpected();
  }
}

function parseReturn(p: Parser): FunctionBody {
  return startsQuery(p) ? parseQueryBody(p) : { kind: 'expression', ...parseStoredExpression(p) };
}

function parseQueryBody(p: Parser): FunctionBody {
  const { position } = p;
  return { kind: 'query', query: p.query(), text: p.textFrom(position) };
}

function bodyOf(p: Parser, { language = 'sql', source, body }: Clauses): FunctionBody {
  if (language !== 'sql' && language !== 'javascript' && language !== 'js') {
    throw p.unsupported(`the language ${language}`, source?.position);
  }
  if (source) return language === 'sql' ? parseQuotedBody(p, source) : { kind: 'javascript', text: source.value };
  if (body && language === 'sql') return body;
  const message = body ? 'inline SQL function body only valid for language SQL' : 'no function body specified';
  throw new SqlError(SqlState.invalidFunctionDefinition, message);
}

function parseQuotedBody(outer: Parser, source: Token): FunctionBody {
  // With the text before it kept in place, positions in the body point into the statement, escapes aside.
  const offset = source.position + Math.max(1, outer.text.slice(source.position, source.end).indexOf(source.value));
  const p = outer.over(outer.text.slice(0, offset) + source.value, offset);
  if (p.atOneOf('insert', 'update', 'delete')) throw p.unsupported('a function that writes');
  const body = parseQueryBody(p);
  p.expectEnd();
  const rest = p.over(p.text, p.endOffset);
  if (!rest.atEnd) throw rest.unsupported('a function of several statements');
  return body;
}
