// The columns that the names of folders hold, and the filters on them.
import { comparatorOf } from '../../columnar/compare.js';
import { parserOf } from '../../columnar/text/parse.js';
import { type DataType, type Field, type Schema, STRING, typeName } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { ColumnSummary, canSummarize } from '../column-summary.js';
import type { ColumnStatistics, ComparisonOperator, Predicate, SourceContext } from '../source.js';
import { columnTypeOf, type Kind, kindOfIsoText, kindOfNumber, mergeKinds } from '../text/kinds.js';
import type { Partition } from './partitions.js';

export interface PartitionColumn extends Field {
  /** One for each partition. */
  readonly values: Row;
}

export const hasName = (field: Pick<Field, 'name'>, name: string): boolean =>
  field.name.toLowerCase() === name.toLowerCase();

/** A column has the type that `declared` gives it, or else the narrowest that holds all its values. */
export function partitionColumnsOf(
  partitions: readonly Partition[],
  declared: Schema | undefined,
  { dialect, timeZone }: SourceContext,
): PartitionColumn[] {
  return partitions[0].keys.map(({ name }, index, keys) => {
    if (keys.findIndex((key) => hasName(key, name)) !== index) {
      throw new SqlError(SqlState.duplicateColumn, `the partition column "${name}" stands twice in one path`);
    }
    const texts = partitions.map((partition) => partition.keys[index].text);
    const field = declared?.find((each) => hasName(each, name)) ?? { name, type: inferType(texts, dialect) };
    const parse = parserOf(field.type, timeZone);
    const values = texts.map((text) => {
      try {
        return text === null || (text === '' && field.type.kind !== 'string') ? null : parse(text);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        throw new SqlError(error.code, `the folder "${name}=${text}" does not fit the type ${typeName(field.type)}`);
      }
    });
    return { ...field, values };
  });
}

function inferType(texts: readonly (string | null)[], dialect: Dialect): DataType {
  const kindOf = (text: string | null): Kind => {
    if (!text) return 'none';
    // Spark takes month=01 for a number. Otherwise a leading zero marks a code.
    const number = kindOfNumber(dialect === 'spark' ? text.replace(/^(-?)0+(?=\d)/, '$1') : text);
    return number === 'text' ? kindOfIsoText(text) : number;
  };
  const kind = [...new Set(texts)].map(kindOf).reduce(mergeKinds);
  return kind === 'nonFinite' ? STRING : columnTypeOf(kind, dialect);
}

export function statisticsOfPartitions({ type, values }: PartitionColumn): ColumnStatistics {
  if (!canSummarize(type)) return {};
  const summary = new ColumnSummary(type);
  for (const value of values) summary.add(value, 0);
  return summary.finish(values.length, values.length);
}

const HOLDS: Readonly<Record<ComparisonOperator, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/**
 * Tests a partition, given by its number. Conditions on the columns of the files count as true, so the test is exact
 * only for a filter that has none.
 */
export function partitionTest(
  filter: Predicate,
  columnAt: (index: number) => PartitionColumn | undefined,
): (partition: number) => boolean {
  if ('operands' in filter) {
    const tests = filter.operands.map((operand) => partitionTest(operand, columnAt));
    if (filter.kind === 'and') return (partition) => tests.every((test) => test(partition));
    return (partition) => tests.some((test) => test(partition));
  }
  const column = columnAt(filter.column);
  if (!column) return () => true;
  const compare = comparatorOf(column.type);
  const passes = (value: Value): boolean => {
    if (value === null) return filter.kind === 'isNull';
    if (filter.kind === 'compare') return HOLDS[filter.operator](compare(value, filter.value));
    if (filter.kind === 'in') return filter.values.some((other) => compare(value, other) === 0);
    return filter.kind === 'isNotNull';
  };
  return (partition) => passes(column.values[partition]);
}
