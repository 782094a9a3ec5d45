// What PostgreSQL, MySQL and SQLite do alike. Nothing that can fail is written, since a database may evaluate an
// expression for rows that the query as written would have spared.
import { formatterOf } from '../../../columnar/text/format.js';
import { type DataType, type DecimalType, isDated, isIntegral, isNumber, typeName } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { isWidening } from '../../optimizer/properties/effects.js';
import type { AggregateCall, Call, Cast, Compare } from '../../plan/expression.js';
import type { JoinType, Relation } from '../../plan/logical.js';
import { decline, type SortOrder, type SqlTarget, type Term } from '../target.js';

export abstract class StandardTarget implements SqlTarget {
  /** Only PostgreSQL can be relied on not to run an EXISTS once for each row. */
  readonly joinTypes: readonly JoinType[] = ['inner', 'left', 'right'];
  protected readonly integerDivision: string = '/';

  abstract computesWith(type: DataType): boolean;
  /** `text` is the value as PostgreSQL prints it, in UTC. */
  protected abstract constant(text: string, type: DataType, value: Value): string;
  /** The term in a form that the database compares as the engine does. */
  protected abstract key(term: Term, use: 'equality' | 'order'): string;
  /** For a cast between numbers that keeps every value. */
  protected abstract widen(operand: Term, type: DataType): string;
  protected abstract like(text: Term, pattern: string): string;
  protected abstract sum(argument: string, term: Term, type: DataType): string;

  table({ source }: Relation): ReturnType<SqlTarget['table']> {
    return source.remote ?? decline('a table outside the database');
  }

  literal(value: Value, type: DataType): string {
    if (value === null) return 'NULL';
    if (type.kind === 'boolean') return value ? 'TRUE' : 'FALSE';
    if (isIntegral(type)) return signed(String(value));
    const text = type.kind === 'string' ? (value as string) : formatterOf(type, 'UTC')(value);
    if (text.includes('\0')) decline('text with a NUL');
    if (isDated(type) && !/^[1-9]\d{3}-[^B]*$/.test(text)) decline('a year without four digits');
    return this.constant(text, type, value);
  }

  compare(operator: Compare['operator'], left: Term, right: Term): string {
    if (operator === '<=>') {
      return `coalesce(${this.compare('=', left, right)}, (${left.sql} IS NULL) AND (${right.sql} IS NULL))`;
    }
    const use = operator === '=' || operator === '<>' ? 'equality' : 'order';
    return `(${this.key(left, use)} ${operator} ${this.key(right, use)})`;
  }

  inList(operand: Term, values: readonly Term[]): string {
    return `(${this.key(operand, 'equality')} IN (${values.map((value) => this.key(value, 'equality')).join(', ')}))`;
  }

  cast(cast: Cast, operand: Term): string {
    const from = operand.type;
    const to = cast.type;
    if (isNumber(to) && isWidening(cast)) return isIntegral(to) ? operand.sql : this.widen(operand, to);
    const isPlainText = to.kind === 'string' && to.length === undefined && (to.flavor ?? 'varchar') === 'varchar';
    if (from.kind === 'string' && isPlainText && (from.flavor !== 'char' || cast.rules === 'postgres')) {
      return operand.sql;
    }
    return decline(`a cast from ${typeName(from)} to ${typeName(to)}`);
  }

  call({ name, type }: Call, args: readonly Term[]): string {
    if (args.length !== 2) return decline(`the function ${name}`);
    const [left, right] = args;
    if (name === 'like' && left.type.kind === 'string' && typeof right.constant === 'string') {
      // The dialects read escapes differently, and a char(n) is matched with its padding.
      if (right.constant.includes('\\') || left.type.flavor === 'char') decline('this LIKE');
      return this.like(left, right.constant);
    }
    const dividesSafely = [type, left.type, right.type].every(isIntegral) && Number(right.constant) > 0;
    if (name === '%' && dividesSafely) return `(${left.sql} % ${right.sql})`;
    if (name === '/' && dividesSafely) return `(${left.sql} ${this.integerDivision} ${right.sql})`;
    if (isExactArithmetic(name, left.type, right.type, type)) return this.decimalArithmetic(name, left, right);
    return decline(`the function ${name}`);
  }

  aggregate({ name, distinct, column: { type } }: AggregateCall, args: readonly Term[]): Term {
    if (args.length > 1 || !this.computesWith(type)) decline(`this ${name}`);
    const [term] = args;
    const argument = (): string => (distinct ? `DISTINCT ${this.groupKey(term).key}` : term.sql);
    switch (name) {
      case 'count':
        return { sql: `count(${term ? argument() : '*'})`, type, isSmall: true };
      case 'sum':
        return { sql: this.sum(argument(), term, type), type, isSmall: term.isSmall };
      case 'min':
      case 'max':
        return { sql: this.extreme(name, term), type, isSmall: term.isSmall };
      default:
        return decline(`the aggregate ${name}`);
    }
  }

  groupKey(term: Term): ReturnType<SqlTarget['groupKey']> {
    return { key: this.key(term, 'equality'), value: term.sql };
  }

  /** For a database in which NULL is the least value. */
  sortKey(term: Term, { descending, nullsFirst }: SortOrder): string {
    const direction = descending ? 'DESC' : 'ASC';
    const key = `${this.key(term, 'order')} ${direction}`;
    return nullsFirst === descending ? `(${term.sql} IS NULL) ${direction}, ${key}` : key;
  }

  protected extreme(name: 'min' | 'max', term: Term): string {
    return `${name}(${this.key(term, 'order')})`;
  }

  protected decimalArithmetic(operator: string, left: Term, right: Term): string {
    return `(${left.sql} ${operator} ${right.sql})`;
  }
}

/** After another minus, a bare one would start a comment. */
export const signed = (number: string): string => (number.startsWith('-') ? `(${number})` : number);

export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Whether the result's type has room for every digit, so that nothing is rounded and nothing overflows. */
function isExactArithmetic(operator: string, a: DataType, b: DataType, result: DataType): boolean {
  if (a.kind !== 'decimal' || b.kind !== 'decimal' || result.kind !== 'decimal') return false;
  const whole = ({ precision, scale }: DecimalType): number => precision - scale;
  if (operator === '*') return result.scale === a.scale + b.scale && whole(result) >= whole(a) + whole(b);
  const holdsSum = result.scale === Math.max(a.scale, b.scale) && whole(result) > Math.max(whole(a), whole(b));
  return (operator === '+' || operator === '-') && holdsSum;
}
