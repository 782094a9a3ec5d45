// The name of an output column that has no alias.
import type { Dialect } from '../../common/dialect.js';
import type * as Syntax from '../../sql/syntax/index.js';
import type { Expression } from '../plan/expression.js';
import { outputOf } from '../plan/logical.js';
import { sparkName } from './spark-names.js';

/** PostgreSQL names a cast after the type's name in its catalog. */
const CATALOG_NAMES = new Map(
  Object.entries({
    smallint: 'int2',
    int: 'int4',
    integer: 'int4',
    bigint: 'int8',
    real: 'float4',
    float: 'float8',
    boolean: 'bool',
    decimal: 'numeric',
    dec: 'numeric',
    char: 'bpchar',
    character: 'bpchar',
    timestamp_ntz: 'timestamp',
  }),
);

export function defaultName(node: Syntax.Expression, bound: Expression, dialect: Dialect): string {
  if (dialect === 'spark') return sparkName(node);
  if (node.kind === 'Subquery' && node.mode === 'scalar' && bound.kind === 'Subquery')
    return outputOf(bound.plan)[0].name;
  return ownName(node) ?? lastResortName(node);
}

/** A name that survives a cast or a CASE around it. */
function ownName(node: Syntax.Expression): string | undefined {
  switch (node.kind) {
    case 'Name':
      return node.parts[node.parts.length - 1].name;
    case 'Field':
      return node.name.name;
    case 'Cast':
    case 'Collate':
      return ownName(node.operand);
    case 'Case':
      return node.otherwise && ownName(node.otherwise);
    case 'Call':
      if (node.name === 'subscript' || node.name === 'array_slice') return ownName(node.args[0]);
      return node.implicit && node.name !== 'row' ? undefined : (node.writtenName ?? node.name);
    case 'Subquery': {
      if (node.mode !== 'scalar') return node.mode;
      const item = node.query.body.kind === 'Select' ? node.query.body.items[0] : undefined;
      return item && (item.alias?.name ?? ownName(item.expression) ?? lastResortName(item.expression));
    }
    default:
      return undefined;
  }
}

function lastResortName(node: Syntax.Expression): string {
  if (node.kind === 'Cast' || node.kind === 'TypedLiteral') return catalogName(node.type);
  if (node.kind === 'Interval') return 'interval';
  return node.kind === 'Case' ? 'case' : '?column?';
}

function catalogName(type: Syntax.TypeName): string {
  switch (type.kind) {
    case 'NamedType':
      return type.quoted ? type.name : (CATALOG_NAMES.get(type.name) ?? type.name);
    case 'ArrayType':
      return catalogName(type.element);
    case 'IntervalType':
      return 'interval';
    case 'MapType':
      return 'map';
    case 'StructType':
      return 'struct';
  }
}
