// Text to syntax tree. Bad text raises a SqlError with a position: 42601, or 0A000 for valid SQL that has no node.
import type { Dialect } from '../common/dialect.js';
import { toSqlError } from '../common/errors.js';
import { type Steps, withoutPausing } from '../common/steps.js';
import { type LexedStatement, lexStatement } from './lexer/lexer.js';
import { MAX_TOKENS_OUTSIDE_VALUES, tooLong } from './limits.js';
import { Cursor } from './parser/cursor.js';
import { parseOperators } from './parser/operators.js';
import type { Parser } from './parser/parser.js';
import { Precedence } from './parser/precedence.js';
import { parseFullQuery } from './parser/queries.js';
import { parseField, parseType } from './parser/types.js';
import { readRowsAhead } from './parser/values.js';
import { parseStatement } from './statements/statement.js';
import type { Expression, FieldDefinition, Query, Statement, TypeName } from './syntax/index.js';

const MAX_SHORT_TOKENS = 10_000;

export interface NextStatement {
  readonly statement: Statement;
  /** The offset after it and its semicolon. */
  readonly end: number;
}

class SqlParser extends Cursor implements Parser {
  expression(above: number = Precedence.lowest): Expression {
    return this.nested(() => parseOperators(this, above));
  }

  query(): Query {
    return this.nested(() => parseFullQuery(this));
  }

  over(text: string, offset: number): Parser {
    return parserOver(text, offset, this.dialect);
  }
}

function parserOver(text: string, offset: number, dialect: Dialect): Parser {
  return new SqlParser(withoutPausing(lexStatement(text, offset, dialect)));
}

/** Every statement of the text. Empty ones are left out. */
export function parseScript(text: string, dialect: Dialect): Statement[] {
  const statements: Statement[] = [];
  for (let offset = 0; ; ) {
    const next = withoutPausing(parseNext(text, offset, dialect));
    if (!next) return statements;
    statements.push(next.statement);
    offset = next.end;
  }
}

/** The first statement from `offset` on. It reads no further, as that statement may change the dialect. */
export function* parseNext(text: string, offset: number, dialect: Dialect): Steps<NextStatement | undefined> {
  for (let start = offset; start < text.length; ) {
    const lexed = yield* lexStatement(text, start, dialect);
    const p: Parser = new SqlParser(lexed);
    if (lexed.tokens.length > MAX_SHORT_TOKENS) p.rows = yield* rowsOfLongStatement(lexed);
    if (!p.atEnd) return { statement: parseToEnd(p, parseStatement), end: p.endOffset };
    start = p.endOffset;
    yield;
  }
  return undefined;
}

function* rowsOfLongStatement(lexed: LexedStatement): Steps<Parser['rows']> {
  // A parser splits `>>` where it closes two types, so each needs tokens of its own.
  const lists = yield* readRowsAhead(new SqlParser({ ...lexed, tokens: lexed.tokens.slice() }));
  let left = lexed.tokens.length - 1;
  for (const [start, { next }] of lists) left -= next - start;
  if (left <= MAX_TOKENS_OUTSIDE_VALUES) return lists;
  throw tooLong(`the statement has more than ${MAX_TOKENS_OUTSIDE_VALUES} tokens, not counting the rows of VALUES`);
}

export function parseQuery(text: string, dialect: Dialect): Query {
  return parseWhole(text, dialect, (p) => p.query());
}

export function parseExpression(text: string, dialect: Dialect): Expression {
  return parseWhole(text, dialect, (p) => p.expression());
}

export function parseTypeName(text: string, dialect: Dialect): TypeName {
  return parseWhole(text, dialect, parseType);
}

/** `a INT, b STRING`, or the same as `STRUCT<a: INT, b: STRING>`. */
export function parseSchema(text: string, dialect: Dialect): readonly FieldDefinition[] {
  return parseWhole(text, dialect, (p) => {
    if (!p.at('struct', '<') && !p.at('struct', '<>')) return p.list(() => parseField(p));
    const type = parseType(p);
    if (type.kind !== 'StructType') throw p.unexpected(p.peek(-1));
    return type.fields;
  });
}

function parseWhole<Tree>(text: string, dialect: Dialect, rule: (p: Parser) => Tree): Tree {
  const p = parserOver(text, 0, dialect);
  const tree = parseToEnd(p, rule);
  p.over(text, p.endOffset).expectEnd();
  return tree;
}

function parseToEnd<Tree>(p: Parser, rule: (p: Parser) => Tree): Tree {
  try {
    const tree = rule(p);
    p.expectEnd();
    return tree;
  } catch (error) {
    // A caller that is deep in the stack can run out of it before the nesting limit is reached.
    throw error instanceof RangeError ? toSqlError(error) : error;
  }
}
