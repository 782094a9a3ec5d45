// Text to syntax tree. Bad text raises a SqlError with a position: 42601, or 0A000 for valid SQL that has no node.
import type { Dialect } from '../common/dialect.js';
import { toSqlError } from '../common/errors.js';
import { Cursor } from './parser/cursor.js';
import { parseOperators } from './parser/operators.js';
import type { Parser } from './parser/parser.js';
import { Precedence } from './parser/precedence.js';
import { parseFullQuery } from './parser/queries.js';
import { parseField, parseType } from './parser/types.js';
import { parseStatement } from './statements/statement.js';
import type { Expression, FieldDefinition, Query, Statement, TypeName } from './syntax/index.js';

class SqlParser extends Cursor implements Parser {
  expression(above: number = Precedence.lowest): Expression {
    return this.nested(() => parseOperators(this, above));
  }

  query(): Query {
    return this.nested(() => parseFullQuery(this));
  }

  over(text: string, offset: number): Parser {
    return new SqlParser(text, offset, this.dialect);
  }
}

/** Every statement of the text. Empty ones are left out. */
export function parseScript(text: string, dialect: Dialect): Statement[] {
  const statements: Statement[] = [];
  for (let next = parseNext(text, 0, dialect); next; next = parseNext(text, next.end, dialect)) {
    statements.push(next.statement);
  }
  return statements;
}

/** The first statement from `offset` on. It reads no further, as that statement may change the dialect. */
export function parseNext(
  text: string,
  offset: number,
  dialect: Dialect,
): { statement: Statement; end: number } | undefined {
  for (let start = offset; start < text.length; ) {
    const p = new SqlParser(text, start, dialect);
    if (!p.atEnd) return { statement: parseToEnd(p, parseStatement), end: p.endOffset };
    start = p.endOffset;
  }
  return undefined;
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
  const p = new SqlParser(text, 0, dialect);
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
