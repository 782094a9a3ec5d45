import { type DataType, isIntegral } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { decline, type Term } from '../target.js';
import { quoteText, StandardTarget, signed } from './standard.js';

const GLOB_OF_LIKE: Readonly<Record<string, string>> = { '%': '*', '*': '[*]', '?': '[?]', '[': '[[]' };

/** The connector marks a column as opaque unless every value in it is stored as its type says. */
export class SqliteTarget extends StandardTarget {
  /** The only decimals are sums of integers, and what those are compared with. */
  computesWith(type: DataType): boolean {
    if (type.kind === 'decimal') return type.scale === 0;
    return isIntegral(type) || type.kind === 'boolean' || type.kind === 'double' || type.kind === 'string';
  }

  /** TRUE would name a column that is called so. */
  override literal(value: Value, type: DataType): string {
    return typeof value === 'boolean' ? String(Number(value)) : super.literal(value, type);
  }

  protected constant(text: string, type: DataType, value: Value): string {
    if (type.kind === 'string') return quoteText(text);
    if (type.kind === 'decimal') return typeof value === 'number' ? signed(text) : decline('a very large number');
    // SQLite's reading of a fraction may be off in the last place, but a quotient of exact doubles is rounded rightly.
    const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? decline(`the number ${text}`);
    const digits = Number(whole + fraction);
    if (!Number.isSafeInteger(digits) || fraction.length > 15 || Object.is(digits, -0)) decline(`the number ${text}`);
    return `(${digits} / ${10 ** fraction.length}.0)`;
  }

  protected key({ sql, type, constant }: Term): string {
    return type.kind === 'string' && constant === undefined ? `${sql} COLLATE BINARY` : sql;
  }

  protected widen({ sql }: Term, type: DataType): string {
    return type.kind === 'double' ? `CAST(${sql} AS REAL)` : sql;
  }

  /** LIKE ignores case. GLOB, like it, stops at a NUL in the text. */
  protected like(text: Term, pattern: string): string {
    if (!/^[^%_]*%$/.test(pattern)) decline('LIKE other than by prefix');
    return `(${text.sql} GLOB ${quoteText(pattern.replace(/[%*?[]/g, (character) => GLOB_OF_LIKE[character]))})`;
  }

  /** A sum past 64 bits is an error, and one of infinities may be NULL. */
  protected sum(argument: string, term: Term): string {
    return term.isSmall ? `sum(${argument})` : decline('a sum that may overflow');
  }

  protected override decimalArithmetic(): string {
    return decline('arithmetic on decimals');
  }
}
