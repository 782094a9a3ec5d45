import { type DataType, isIntegral, STRING, type TypeKind } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import type { Compare } from '../../plan/expression.js';
import { decline, type SortOrder, type SqlTarget, type Term } from '../target.js';
import { quoteText, StandardTarget, signed } from './standard.js';

const MAX_SCALE = 30;
const OTHER_KINDS = new Set<TypeKind>(['boolean', 'double', 'string', 'date', 'timestamp', 'timestamptz']);
/** Text that every character set has, and that no sql_mode reads differently: no backslash, and not empty. */
const PLAIN_TEXT = /^[ -[\]-~]+$/;

/** For MariaDB too. Collations ignore case, accents or trailing spaces, so text is compared as its UTF-8 bytes. */
export class MysqlTarget extends StandardTarget {
  protected override readonly integerDivision = 'DIV';

  computesWith(type: DataType): boolean {
    return type.kind === 'decimal' ? type.scale <= MAX_SCALE : isIntegral(type) || OTHER_KINDS.has(type.kind);
  }

  protected constant(text: string, type: DataType, value: Value): string {
    switch (type.kind) {
      case 'string':
        return PLAIN_TEXT.test(text) ? quoteText(text) : asText(`X'${Buffer.from(text).toString('hex')}'`);
      case 'double':
        if (!Number.isFinite(value) || Object.is(value, -0)) decline(`the number ${text}`);
        return signed((value as number).toExponential());
      case 'decimal':
        return signed(text);
      case 'date':
        return `DATE '${text}'`;
      default:
        // The connection's zone is UTC.
        return `TIMESTAMP '${text.replace(/\+00$/, '')}'`;
    }
  }

  override compare(operator: Compare['operator'], left: Term, right: Term): string {
    const exact = super.compare(operator, left, right);
    return operator === '=' && isPlainText(right) ? `(${left.sql} = ${right.sql} AND ${exact})` : exact;
  }

  /** As in `compare`, the test under the column's own collation passes more rows, but can use an index. */
  override inList(operand: Term, values: readonly Term[]): string {
    const exact = super.inList(operand, values);
    if (!values.every(isPlainText)) return exact;
    return `(${operand.sql} IN (${values.map(({ sql }) => sql).join(', ')}) AND ${exact})`;
  }

  /** In a column that is NOT NULL, IS NULL finds the zero date. */
  isNull({ sql, type }: Term): string {
    return type.kind === 'date' || type.kind === 'timestamp' ? `(${sql} <=> NULL)` : `(${sql} IS NULL)`;
  }

  /** Columns of two character sets cannot be mixed. */
  alternative({ sql, type, constant }: Term): string {
    return type.kind === 'string' && constant === undefined ? asText(sql) : sql;
  }

  override groupKey(term: Term): ReturnType<SqlTarget['groupKey']> {
    if (term.type.kind !== 'string') return super.groupKey(term);
    // ONLY_FULL_GROUP_BY does not see that the text follows from its bytes.
    return { key: this.key(sortable(term)), value: this.extreme('min', term) };
  }

  override sortKey(term: Term, order: SortOrder): string {
    return super.sortKey(sortable(term), order);
  }

  protected key({ sql, type, constant }: Term): string {
    if (type.kind !== 'string') return sql;
    return `CAST(${constant === undefined ? asText(sql) : sql} AS BINARY)`;
  }

  protected widen({ sql }: Term, type: DataType): string {
    return type.kind === 'decimal' ? `CAST(${sql} AS DECIMAL(${type.precision}, ${type.scale}))` : `(${sql} + 0e0)`;
  }

  /** On bytes, `_` would match a part of a character. */
  protected like(text: Term, pattern: string): string {
    if (pattern.includes('_')) decline('LIKE with _');
    return `(${this.key(text)} LIKE ${this.literal(pattern, STRING)})`;
  }

  protected sum(argument: string, term: Term): string {
    return term.type.kind === 'double' ? decline('a sum of doubles') : `sum(${argument})`;
  }

  protected override extreme(name: 'min' | 'max', term: Term): string {
    const extreme = super.extreme(name, term);
    return term.type.kind === 'string' ? asText(extreme) : extreme;
  }

  /** What the engine holds as a decimal may be an integer here, whose arithmetic can overflow. */
  protected override decimalArithmetic(operator: string, left: Term, right: Term): string {
    return `(${this.widen(left, left.type)} ${operator} ${right.sql})`;
  }
}

/** Sorting, which grouping may use too, looks at no more than max_sort_length bytes. */
const sortable = (term: Term): Term =>
  term.type.kind !== 'string' || term.isSmall ? term : decline('sorting by long text');
const asText = (sql: string): string => `CONVERT(${sql} USING utf8mb4)`;
const isPlainText = ({ type, constant }: Term): boolean =>
  type.kind === 'string' && typeof constant === 'string' && PLAIN_TEXT.test(constant);
