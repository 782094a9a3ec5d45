// Spark SQL, in a session with the settings of connectors/spark/session.ts. Every value is written with its type,
// so that Spark's own coercions never come into play.
import { formatterOf } from '../../../columnar/text/format.js';
import { type DataType, isFloating, typeName } from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { isSparkScalar, quoteText } from '../../../connectors/spark/sql.js';
import type { AggregateCall, Call, Cast, Compare } from '../../plan/expression.js';
import type { JoinType, Relation } from '../../plan/logical.js';
import { decline, type SortOrder, type SqlTarget, type Term } from '../target.js';
import { writeAggregate } from './aggregates.js';
import { writeCast } from './casts.js';
import { writeCall } from './functions.js';
import { castTo } from './terms.js';

const INTEGER_SUFFIXES: Readonly<Record<string, string>> = { tinyint: 'Y', smallint: 'S', int: '', bigint: 'L' };

export class SparkTarget implements SqlTarget {
  readonly joinTypes: readonly JoinType[] = ['inner', 'left', 'right', 'full', 'semi', 'anti', 'single', 'mark'];

  constructor(
    readonly table: (relation: Relation) => ReturnType<SqlTarget['table']>,
    private readonly timeZone: string,
    private readonly window = '',
  ) {}

  /** The target whose aggregates are taken over this window. */
  over(clause: string): SparkTarget {
    return new SparkTarget(this.table, this.timeZone, clause);
  }

  computesWith(type: DataType): boolean {
    return isSparkScalar(type);
  }

  literal(value: Value, type: DataType): string {
    if (value === null) return castTo('NULL', type);
    switch (type.kind) {
      case 'boolean':
        return value ? 'TRUE' : 'FALSE';
      case 'string':
        return quoteText(value as string);
      case 'binary':
        return `X'${Buffer.from(value as Uint8Array).toString('hex')}'`;
      case 'float':
      case 'double':
        return castTo(`double('${Object.is(value, -0) ? '-0' : value}')`, type);
      case 'decimal':
        return castTo(`'${formatterOf(type, 'UTC')(value)}'`, type);
      case 'date':
        return `date_from_unix_date(${value})`;
      case 'timestamp':
      case 'timestamptz':
        return castTo(`timestamp_micros(${value}L)`, type);
      default: {
        const sql = `${value}${INTEGER_SUFFIXES[type.kind]}`;
        return sql.startsWith('-') ? `(${sql})` : sql;
      }
    }
  }

  compare(operator: Compare['operator'], left: Term, right: Term): string {
    // Spark would hand a comparison with zero to Parquet's filters, to which -0 is less than 0.
    const meetsZero = isFloating(left.type) && (left.constant === 0 || right.constant === 0);
    const [a, b] = [left, right].map(({ sql }) => (meetsZero ? `${sql} + 0D` : sql));
    return `(${a} ${operator} ${b})`;
  }

  inList(operand: Term, values: readonly Term[]): string {
    if (isFloating(operand.type)) return `(${values.map((value) => this.compare('=', operand, value)).join(' OR ')})`;
    return `(${operand.sql} IN (${values.map((value) => value.sql).join(', ')}))`;
  }

  cast(cast: Cast, operand: Term): string {
    return writeCast(cast, operand, this.timeZone);
  }

  call(call: Call, args: readonly Term[]): string {
    return writeCall(call, args);
  }

  aggregate(call: AggregateCall, args: readonly Term[]): Term {
    const { type } = call.column;
    if (!this.computesWith(type)) decline(`an aggregate of type ${typeName(type)}`);
    return { sql: writeAggregate(call, args, this.window), type };
  }

  groupKey({ sql }: Term): ReturnType<SqlTarget['groupKey']> {
    return { key: sql, value: sql };
  }

  sortKey({ sql }: Term, { descending, nullsFirst }: SortOrder): string {
    return `${sql} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  }
}
