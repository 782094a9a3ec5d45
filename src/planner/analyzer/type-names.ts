// From the name of a type to the type.
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  INT,
  INT2VECTOR,
  INTERVAL,
  JSON_TEXT,
  JSONB,
  MAX_PRECISION,
  mapType,
  NULL,
  NUMERIC,
  OID,
  OIDVECTOR,
  SMALLINT,
  STRING,
  structType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  UUID,
} from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { errorAt } from './scope.js';

const OID_ALIASES = [
  'regclass',
  'regtype',
  'regproc',
  'regprocedure',
  'regnamespace',
  'regrole',
  'regoper',
  'regoperator',
  'xid',
] as const;

const SPELLINGS: readonly (readonly [DataType, ...string[]])[] = [
  [NULL, 'void'],
  [BOOLEAN, 'boolean', 'bool'],
  [TINYINT, 'tinyint', 'byte'],
  [SMALLINT, 'smallint', 'int2', 'short'],
  [INT, 'int', 'integer', 'int4', 'information_schema.cardinal_number'],
  [BIGINT, 'bigint', 'int8', 'long'],
  [FLOAT, 'real', 'float4'],
  [DOUBLE, 'double', 'float8'],
  [STRING, 'string', 'text', 'aclitem', 'jsonpath', 'pg_node_tree'],
  [{ kind: 'string', flavor: 'name' }, 'name', 'information_schema.sql_identifier'],
  [{ kind: 'string', flavor: 'varchar' }, 'information_schema.character_data', 'information_schema.yes_or_no'],
  [BINARY, 'binary', 'bytea'],
  [DATE, 'date'],
  [INTERVAL, 'interval'],
  [UUID, 'uuid'],
  [JSON_TEXT, 'json'],
  [JSONB, 'jsonb'],
  [OID, 'oid'],
  [OIDVECTOR, 'oidvector'],
  [INT2VECTOR, 'int2vector'],
  ...OID_ALIASES.map((alias) => [{ kind: 'oid', alias }, alias] as const),
];

const PLAIN_TYPES = new Map(SPELLINGS.flatMap(([type, ...names]) => names.map((name) => [name, type] as const)));

/** PostgreSQL has these, so they are refused as unsupported rather than unknown. */
const MISSING_TYPES = new Set(
  'timetz bit varbit money xml inet cidr macaddr point tsvector tsquery variant serial bigserial'.split(' '),
);

const FLOAT_MANTISSA_BITS = 24;
export const MICROSECOND_DIGITS = 6;

export function resolveTypeName(node: Syntax.TypeName, dialect: Dialect): DataType {
  switch (node.kind) {
    case 'ArrayType':
      return arrayType(resolveTypeName(node.element, dialect));
    case 'MapType':
      return mapType(resolveTypeName(node.key, dialect), resolveTypeName(node.value, dialect));
    case 'StructType':
      return structType(
        node.fields.map(({ name, type }) => ({ name: name.text, type: resolveTypeName(type, dialect) })),
      );
    case 'IntervalType':
      return node.units ? { kind: 'interval', units: node.units } : INTERVAL;
    case 'NamedType': {
      const type = findNamedType(node, dialect);
      if (type) return type;
      if (MISSING_TYPES.has(node.name)) throw unsupported(`type ${node.name}`, { position: node.position });
      throw errorAt(node, SqlState.undefinedObject, `type "${node.name}" does not exist`);
    }
  }
}

function findNamedType(node: Syntax.NamedType, dialect: Dialect): DataType | undefined {
  const { name, modifiers } = node;
  // PostgreSQL lowers such a precision to 6, but Spark would keep the digits.
  if (dialect === 'spark' && name.startsWith('time') && modifiers[0] > MICROSECOND_DIGITS) {
    throw unsupported('a time more precise than a microsecond', { position: node.position });
  }
  switch (name) {
    case 'numeric':
    case 'decimal':
    case 'dec':
      return decimalOf(node, dialect);
    case 'float':
      if (modifiers.length > 0) return modifiers[0] <= FLOAT_MANTISSA_BITS ? FLOAT : DOUBLE;
      return dialect === 'spark' ? FLOAT : DOUBLE;
    case 'varchar':
      return stringOf('varchar', modifiers[0], node);
    case 'bpchar':
      return stringOf('char', modifiers[0], node);
    case 'char':
    case 'character':
      return node.quoted ? { kind: 'string', flavor: 'singleByteChar' } : stringOf('char', modifiers[0] ?? 1, node);
    case 'time':
      return TIME;
    case 'timestamp':
      return dialect === 'spark' ? TIMESTAMPTZ : TIMESTAMP;
    case 'timestamp_ntz':
      return TIMESTAMP;
    case 'timestamptz':
    case 'timestamp_ltz':
      return TIMESTAMPTZ;
  }
  // PostgreSQL's catalog calls an array of text _text.
  const element = name.startsWith('_') && findNamedType({ ...node, name: name.slice(1) }, dialect);
  if (element) return arrayType(element);
  const type = PLAIN_TYPES.get(name);
  if (type && modifiers.length > 0) {
    throw errorAt(node, SqlState.syntaxError, `type modifier is not allowed for type "${name}"`);
  }
  return type;
}

/** How many digits of a second `timestamp(3)` and its kin keep. */
export function secondDigitsOf(node: Syntax.TypeName): number | undefined {
  if (node.kind === 'IntervalType') return node.precision;
  return node.kind === 'NamedType' && node.name.startsWith('time') ? node.modifiers[0] : undefined;
}

function decimalOf(node: Syntax.NamedType, dialect: Dialect): DataType {
  if (node.modifiers.length === 0) return dialect === 'spark' ? decimalType(10, 0) : NUMERIC;
  const [precision, scale = 0] = node.modifiers;
  if (precision < 1 || node.modifiers.length > 2) {
    throw errorAt(node, SqlState.invalidParameterValue, `invalid modifier (${node.modifiers}) for type ${node.name}`);
  }
  if (precision > MAX_PRECISION || scale < 0 || scale > precision) {
    throw unsupported(`${node.name}(${precision},${scale})`, {
      position: node.position,
      hint: `The precision is at most ${MAX_PRECISION}, and the scale lies between 0 and the precision.`,
    });
  }
  return decimalType(precision, scale);
}

function stringOf(flavor: 'varchar' | 'char', length: number | undefined, node: Syntax.NamedType): DataType {
  if (length === undefined) return { kind: 'string', flavor };
  if (length < 1) throw errorAt(node, SqlState.invalidParameterValue, `length for type ${flavor} must be at least 1`);
  return { kind: 'string', flavor, length };
}
