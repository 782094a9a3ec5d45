import type { Expression, FromItem, Pivot, SelectItem, Unpivot } from '../syntax/index.js';
import {
  parseAliasName,
  parseColumnAlias,
  parseIdentifier,
  parseIdentifierList,
  parseQualifiedName,
  parseTableAlias,
} from './names.js';
import type { Parser } from './parser.js';

export function atPivot(p: Parser): boolean {
  return p.atOneOf('pivot', 'unpivot');
}

/** PIVOT or UNPIVOT. */
export function parsePivot(p: Parser, input: FromItem): FromItem {
  const { key, position } = p.next();
  const result = key === 'pivot' ? parsePivotBody(p, input, position) : parseUnpivotBody(p, input, position);
  const alias = parseTableAlias(p);
  return alias ? { kind: 'AliasedFrom', input: result, alias, position } : result;
}

function parsePivotBody(p: Parser, input: FromItem, position: number): Pivot {
  const parseItem = (): SelectItem => ({ expression: p.expression(), alias: parseColumnAlias(p) });
  p.expect('(');
  const aggregates = p.list(parseItem);
  p.expect('for');
  const columns = parseColumns(p);
  p.expect('in');
  const values = p.parenthesizedList(parseItem);
  p.expect(')');
  return { kind: 'Pivot', input, aggregates, columns, values, position };
}

function parseUnpivotBody(p: Parser, input: FromItem, position: number): Unpivot {
  const nulls = p.acceptOneOf('include', 'exclude');
  if (nulls) p.expect('nulls');
  p.expect('(');
  const valueColumns = p.at('(') ? parseIdentifierList(p) : [parseIdentifier(p)];
  p.expect('for');
  const nameColumn = parseIdentifier(p);
  p.expect('in');
  const groups = p.parenthesizedList(() => ({ columns: parseColumns(p), alias: parseAliasName(p) }));
  p.expect(')');
  return { kind: 'Unpivot', input, includeNulls: nulls === 'include', valueColumns, nameColumn, groups, position };
}

/** One column, or several in parentheses. */
function parseColumns(p: Parser): Expression[] {
  const parseColumn = (): Expression => {
    const { position } = p;
    return { kind: 'Name', parts: parseQualifiedName(p), position };
  };
  return p.at('(') ? p.parenthesizedList(parseColumn) : [parseColumn()];
}
