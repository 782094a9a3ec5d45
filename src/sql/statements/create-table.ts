import { syntaxError } from '../lexer/token.js';
import { parseComment, parseText } from '../parser/constants.js';
import { atParenthesizedQuery, startsQuery } from '../parser/lookahead.js';
import {
  parseIdentifier,
  parseIdentifierList,
  parseOptionalIdentifierList,
  parseQualifiedName,
} from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import { parseType } from '../parser/types.js';
import type { ColumnDefinition, Constraint, CreateHead, CreateTable, Identifier, Option } from '../syntax/index.js';
import { parseFormat, parseOptions } from './options.js';
import { parseStoredExpression } from './stored.js';

type Clauses = Pick<CreateTable, 'format' | 'options' | 'comment' | 'onCommit'>;

export function parseTableDefinition(p: Parser, head: CreateHead): CreateTable {
  const hasList = p.at('(') && !atParenthesizedQuery(p);
  const hasOnlyNames = hasList && [',', ')'].includes(p.peek(2).key) && p.peek(1).key !== ')';
  const columnNames = hasOnlyNames ? parseIdentifierList(p) : undefined;
  const constraints: Constraint[] = [];
  const columns = hasList && !hasOnlyNames ? p.argumentList(() => parseElement(p, constraints)).flat() : undefined;
  const clauses = parseClauses(p);
  const hasQuery = p.accept('as') || startsQuery(p);
  if (hasQuery) p.refuse('execute');
  else if (columnNames || (!columns && !clauses.format)) throw p.unexpected();
  const query = hasQuery ? p.query() : undefined;
  const withNoData = hasQuery && !p.accept('with', 'data') && p.accept('with', 'no', 'data');
  return { kind: 'CreateTable', ...head, columns, columnNames, constraints, ...clauses, query, withNoData };
}

/** A column, or else a constraint of the table. Constraints of both are added to `constraints`. */
function parseElement(p: Parser, constraints: Constraint[]): ColumnDefinition[] {
  if (p.at('like')) throw p.unsupported('CREATE TABLE ... LIKE');
  p.refuse('exclude using');
  const isConstraint = p.at('constraint') || p.peek(1).key === 'key' || p.at('unique', '(') || p.at('check', '(');
  if (!isConstraint) return [parseColumn(p, constraints)];
  const constraint = parseConstraint(p, parseConstraintName(p));
  if (!constraint) throw p.unexpected();
  constraints.push(constraint);
  return [];
}

function parseColumn(p: Parser, constraints: Constraint[]): ColumnDefinition {
  const name = parseIdentifier(p);
  let column: ColumnDefinition = { name, type: parseType(p) };
  while (!p.atOneOf(',', ')')) {
    const constraintName = parseConstraintName(p);
    const { position } = p;
    p.refuse('generated', 'collate', 'compression');
    if (p.atOneOf('not', 'null')) {
      const notNull = p.accept('not');
      p.expect('null');
      if (column.notNull === !notNull) {
        throw syntaxError(`conflicting NULL/NOT NULL declarations for column "${name.name}"`, position);
      }
      column = { ...column, notNull };
    } else if (p.accept('default')) {
      if (column.default) throw syntaxError(`multiple default values specified for column "${name.name}"`, position);
      column = { ...column, default: parseStoredExpression(p) };
    } else if (p.at('comment')) {
      column = { ...column, comment: parseComment(p) };
    } else {
      const constraint = parseConstraint(p, constraintName, name);
      if (!constraint) throw p.unexpected();
      constraints.push(constraint);
    }
  }
  return column;
}

function parseConstraintName(p: Parser): Identifier | undefined {
  return p.accept('constraint') ? parseIdentifier(p) : undefined;
}

/** `column` is the one that it is written on, if any. */
function parseConstraint(p: Parser, name: Identifier | undefined, column?: Identifier): Constraint | undefined {
  const { position } = p;
  const parseColumns = (): Identifier[] => (column ? [column] : parseIdentifierList(p));
  let constraint: Constraint;
  if (p.accept('primary', 'key')) {
    constraint = { type: 'primary key', name, columns: parseColumns(), position };
  } else if (p.accept('unique')) {
    p.refuse('nulls');
    constraint = { type: 'unique', name, columns: parseColumns(), position };
  } else if (p.accept('check')) {
    const check = p.parenthesized(() => parseStoredExpression(p));
    constraint = { type: 'check', name, columns: column ? [column] : [], check, position };
  } else if (column ? p.at('references') : p.accept('foreign', 'key')) {
    constraint = { type: 'foreign key', name, columns: parseColumns(), position };
    p.expect('references');
    parseQualifiedName(p);
    parseOptionalIdentifierList(p);
  } else {
    return undefined;
  }
  p.refuse('match', 'on delete', 'on update', 'deferrable', 'not deferrable', 'initially', 'include', 'not enforced');
  return constraint;
}

function parseClauses(p: Parser): Clauses {
  const options: Option[] = [];
  let clauses: Clauses = { options };
  for (;;) {
    const { position } = p;
    p.refuse('partitioned by', 'partition by', 'partition of', 'clustered by', 'cluster by', 'stored as', 'row format');
    p.refuse('inherits', 'like', 'of', 'tablespace', 'tblproperties');
    if (p.at('with', '(')) throw p.unsupported('a table with storage parameters');
    if (!clauses.format && p.accept('using')) clauses = { ...clauses, format: parseFormat(p) };
    else if (p.accept('options')) options.push(...parseOptions(p));
    else if (p.accept('location')) options.push({ key: 'path', value: parseText(p), position });
    else if (p.at('comment')) clauses = { ...clauses, comment: parseComment(p) };
    else if (p.accept('on', 'commit')) clauses = { ...clauses, onCommit: parseOnCommit(p) };
    else if (!p.accept('without', 'oids')) return clauses;
  }
}

function parseOnCommit(p: Parser): CreateTable['onCommit'] {
  const action = p.expectOneOf('preserve', 'delete', 'drop');
  if (action === 'drop') return action;
  p.expect('rows');
  return `${action} rows`;
}
