// One table in FROM: a name, a file, a subquery or a function, with its alias and sample.
import { NILADIC_FUNCTIONS } from '../keywords.js';
import { syntaxError } from '../lexer/token.js';
import type { Call, Expression, FromItem, Sample, TableFunction } from '../syntax/index.js';
import { parseCall } from './calls.js';
import { parseInteger } from './constants.js';
import { atParenthesizedQuery, startsQuery } from './lookahead.js';
import {
  isLabel,
  parseAliasName,
  parseLabel,
  parseOptionalIdentifierList,
  parseQualifiedName,
  parseTableAlias,
} from './names.js';
import { asQuery, call, numberLiteral } from './nodes.js';
import type { Parser } from './parser.js';
import { parseField } from './types.js';
import { parseValues } from './values.js';

type JoinRule = (p: Parser) => FromItem;

export function parseTable(p: Parser, parseJoinedTable: JoinRule): FromItem {
  const table = parseSource(p, parseJoinedTable);
  p.refuse('version as of', 'timestamp as of', 'for system_time', 'for system_version', 'for version', 'for timestamp');
  // Spark puts TABLESAMPLE before the alias, and PostgreSQL after.
  const earlySample = parseSample(p);
  const input = addAlias(p, table);
  const sample = earlySample ?? parseSample(p);
  return sample ? { ...sample, input } : input;
}

function addAlias(p: Parser, table: FromItem): FromItem {
  if (table.kind === 'TableFunction' && !table.alias) return { ...table, ...parseFunctionAlias(p) };
  const alias = parseTableAlias(p);
  if (!alias) return table;
  const hasRoom = (table.kind === 'Table' || table.kind === 'File' || table.kind === 'Derived') && !table.alias;
  return hasRoom ? { ...table, alias } : { kind: 'AliasedFrom', input: table, alias, position: table.position };
}

function parseSource(p: Parser, parseJoinedTable: JoinRule): FromItem {
  const lateral = p.accept('lateral');
  const { position } = p;
  if (atParenthesizedQuery(p)) {
    p.next();
    const query = p.query();
    p.expect(')');
    return { kind: 'Derived', query, lateral, position };
  }
  if (p.at('values') && startsQuery(p)) return { kind: 'Derived', query: asQuery(parseValues(p)), lateral, position };
  if (p.at('(')) return p.nested(() => p.parenthesized(() => parseJoinedTable(p)));
  if (p.token.kind === 'string' && !isLabel(p)) return { kind: 'File', path: p.next().value, position };

  if (p.accept('rows', 'from')) {
    return tableFunction(
      p,
      p.parenthesizedList(() => parseCall(p, parseQualifiedName(p))),
      lateral,
    );
  }
  if (p.dialect === 'postgres' && NILADIC_FUNCTIONS.has(p.token.key)) {
    const name = parseLabel(p);
    return tableFunction(p, [p.at('(') ? parseCall(p, [name]) : call(name.name, [], position)], lateral);
  }
  // There is no inheritance, so ONLY changes nothing.
  if (p.dialect === 'postgres') p.accept('only');
  const name = parseQualifiedName(p);
  if (p.at('(')) return tableFunction(p, [parseCall(p, name)], lateral);
  if (lateral) throw p.unexpected();
  if (p.at('with', '(')) throw p.unsupported('WITH options after a table');
  return { kind: 'Table', name, position };
}

function tableFunction(p: Parser, calls: readonly Call[], lateral: boolean): TableFunction {
  const ordinality = p.accept('with', 'ordinality');
  return { kind: 'TableFunction', calls, lateral, ordinality, position: calls[0].position };
}

function parseFunctionAlias(p: Parser): Pick<TableFunction, 'alias' | 'definitions'> {
  if (p.at('as', '(')) throw p.unsupported('a column definition list without an alias');
  const name = parseAliasName(p);
  if (!name) return {};
  const hasTypes = p.at('(') && isLabel(p, p.peek(2));
  if (!hasTypes) return { alias: { name, columns: parseOptionalIdentifierList(p) } };
  const definitions = p.parenthesizedList(() => parseField(p));
  return { alias: { name, columns: definitions.map((field) => field.name) }, definitions };
}

function parseSample(p: Parser): Omit<Sample, 'input'> | undefined {
  const { position } = p;
  if (!p.accept('tablesample')) return undefined;
  const method = p.acceptOneOf('bernoulli', 'system');
  p.expect('(');
  const isBucket = p.accept('bucket');
  const amount = isBucket ? parseBucketShare(p) : p.expression();
  const unit = isBucket || (method && p.at(')')) ? 'percent' : p.expectOneOf('percent', 'rows');
  p.expect(')');
  const seed = p.accept('repeatable') ? p.parenthesized(() => p.expression()) : undefined;
  return { kind: 'Sample', unit, amount, seed, position };
}

function parseBucketShare(p: Parser): Expression {
  const { position } = p;
  const share = parseInteger(p);
  p.expect('out', 'of');
  const whole = parseInteger(p);
  if (p.at('on')) throw p.unsupported('TABLESAMPLE BUCKET ... ON');
  if (whole < 1) throw syntaxError('the number of buckets must be positive', position);
  return numberLiteral((100 * share) / whole, position);
}
