import { type DataType, isIntegral } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import type { Compare } from '../../plan/expression.js';
import type { JoinType } from '../../plan/logical.js';
import { decline, type SortOrder, type Term } from '../target.js';
import { quoteText, StandardTarget } from './standard.js';

const TYPE_NAMES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'boolean',
  tinyint: 'smallint',
  smallint: 'smallint',
  int: 'integer',
  bigint: 'bigint',
  float: 'real',
  double: 'double precision',
  decimal: 'numeric',
  numeric: 'numeric',
  string: 'text',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  timestamptz: 'timestamptz',
  uuid: 'uuid',
};

/** The connector reads text under the default collation or "C". Under both, only the same bytes are equal. */
export class PostgresqlTarget extends StandardTarget {
  override readonly joinTypes: readonly JoinType[] = ['inner', 'left', 'right', 'semi', 'anti'];

  computesWith(type: DataType): boolean {
    return type.kind in TYPE_NAMES;
  }

  override literal(value: Value, type: DataType): string {
    return value === null ? castTo('NULL', type) : super.literal(value, type);
  }

  protected constant(text: string, type: DataType): string {
    // An E string means the same whatever standard_conforming_strings is.
    const quoted = text.includes('\\') ? `E${quoteText(text.replaceAll('\\', '\\\\'))}` : quoteText(text);
    return type.kind === 'string' ? quoted : castTo(quoted, type);
  }

  protected key({ sql, type, constant }: Term, use: 'equality' | 'order'): string {
    return type.kind === 'string' && use === 'order' && constant === undefined ? `(${sql} COLLATE "C")` : sql;
  }

  override compare(operator: Compare['operator'], left: Term, right: Term): string {
    if (left.constant !== undefined && right.constant !== undefined) decline('a comparison of constants');
    return super.compare(operator, left, right);
  }

  override sortKey(term: Term, { descending, nullsFirst }: SortOrder): string {
    return `${this.key(term, 'order')} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  }

  protected widen(operand: Term, type: DataType): string {
    // A numeric shows its scale, so a decimal must be given the one of its type.
    if (type.kind === 'decimal') return `CAST(${operand.sql} AS numeric(${type.precision}, ${type.scale}))`;
    return castTo(operand.sql, type);
  }

  protected like(text: Term, pattern: string): string {
    return `(${text.sql} LIKE ${quoteText(pattern)})`;
  }

  protected sum(argument: string, term: Term, type: DataType): string {
    if (term.type.kind === 'float') decline('a sum in 32 bits');
    // The sum of bigints is a numeric, which would divide differently.
    return isIntegral(type) ? castTo(`sum(${argument})`, type) : `sum(${argument})`;
  }

  protected override extreme(name: 'min' | 'max', term: Term): string {
    if (term.type.kind === 'boolean') return `${name === 'min' ? 'bool_and' : 'bool_or'}(${term.sql})`;
    return term.type.kind === 'uuid' ? decline(`${name} of uuid`) : super.extreme(name, term);
  }
}

const castTo = (sql: string, type: DataType): string => `CAST(${sql} AS ${TYPE_NAMES[type.kind]})`;
