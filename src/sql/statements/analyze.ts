import { isIdentifier, parseIdentifier, parseOptionalIdentifierList, parseQualifiedName } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Analyze } from '../syntax/index.js';
import { parseOptionValue } from './options.js';

export function parseAnalyze(p: Parser, position: number): Analyze {
  if (p.accept('table')) return parseSparkTable(p, position);
  if (p.at('tables', 'compute') || p.at('tables', 'in') || p.at('tables', 'from')) return parseSparkTables(p, position);
  const verbose = p.at('(') ? parseAnalyzeOptions(p) : p.accept('verbose');
  const tables = isIdentifier(p)
    ? p.list(() => ({ name: parseQualifiedName(p), columns: parseOptionalIdentifierList(p) }))
    : undefined;
  return { kind: 'Analyze', tables, counts: 'values', verbose, position };
}

/** Whether VERBOSE is on. No table is ever locked, so SKIP_LOCKED has nothing to skip. */
function parseAnalyzeOptions(p: Parser): boolean {
  const enabled = p.parenthesizedList(() => {
    const name = p.expectOneOf('verbose', 'skip_locked');
    const value = p.atOneOf(',', ')') ? 'true' : parseOptionValue(p).toLowerCase();
    return ['false', 'off', '0'].includes(value) ? undefined : name;
  });
  return enabled.includes('verbose');
}

function parseSparkTable(p: Parser, position: number): Analyze {
  const name = parseQualifiedName(p);
  if (p.at('partition')) throw p.unsupported('ANALYZE TABLE for one partition');
  const counts = parseComputeStatistics(p);
  const statement = { kind: 'Analyze', tables: [{ name }], counts, verbose: false, position } as const;
  if (counts === 'nothing' || !p.accept('for')) return statement;
  if (p.accept('all', 'columns')) return { ...statement, counts: 'values' };
  p.expect('columns');
  return { ...statement, tables: [{ name, columns: p.list(() => parseIdentifier(p)) }], counts: 'values' };
}

function parseSparkTables(p: Parser, position: number): Analyze {
  p.expect('tables');
  const schema = p.acceptOneOf('in', 'from') ? parseIdentifier(p) : undefined;
  return { kind: 'Analyze', schema, counts: parseComputeStatistics(p), verbose: false, position };
}

function parseComputeStatistics(p: Parser): Analyze['counts'] {
  p.expect('compute', 'statistics');
  return p.accept('noscan') ? 'nothing' : 'rows';
}
