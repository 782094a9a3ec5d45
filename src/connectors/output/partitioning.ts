// Hive's layout: the values of some columns name the folders that the other columns are written to.

import { compareBytes } from '../../columnar/bytes.js';
import { type Batch, type Column, isNullAt } from '../../columnar/column.js';
import { valueAt } from '../../columnar/read.js';
import { sliceBatch } from '../../columnar/take.js';
import { type DataType, type Field, type Schema, typeName } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { hasName } from '../files/partition-columns.js';
import { NULL_TEXT } from '../files/partitions.js';
import type { Run } from './groups.js';
import { partitionFormatterOf } from './text-values.js';

const UNFIT_KINDS: readonly DataType['kind'][] = ['array', 'map', 'struct', 'binary', 'json', 'jsonb', 'null'];

export class Partitioning {
  /** Indexes in the schema, from the outermost folder in. */
  readonly keys: readonly number[];
  /** The columns that are left for the files. */
  readonly fileSchema: Schema;

  constructor(
    private readonly schema: Schema,
    names: readonly string[],
  ) {
    this.keys = names.map((name) => keyIndexOf(name, schema));
    const repeated = names.find((_, at) => this.keys.indexOf(this.keys[at]) !== at);
    if (repeated) throw new SqlError(SqlState.duplicateColumn, `the partition column "${repeated}" is named twice`);
    this.fileSchema = this.withoutKeys(schema);
    if (this.fileSchema.length === 0) {
      throw unsupported('writing files without columns', { hint: 'Partition columns are not written in the files.' });
    }
  }

  /** Rows in any order go to the right folders, but only rows in order of the keys make one run of each. */
  async *runsOf(batches: AsyncIterable<Batch>, timeZone: string): AsyncGenerator<Run> {
    const { keys, schema } = this;
    const types = this.fileSchema.map((field) => field.type);
    const namers = keys.map((key) => folderNamerOf(schema[key], timeZone));
    for await (const { length, columns } of batches) {
      const rest = { length, columns: this.withoutKeys(columns) };
      for (let start = 0; start < length; ) {
        const end = keys.reduce((limit, key) => endOfEqual(columns[key], start, limit), length);
        const folder = keys.map((key, at) => namers[at](columns[key], start)).join('/');
        yield { folder, batch: sliceBatch(rest, types, start, end) };
        start = end;
      }
    }
  }

  private withoutKeys<T>(items: readonly T[]): T[] {
    return items.filter((_, index) => !this.keys.includes(index));
  }
}

function keyIndexOf(name: string, schema: Schema): number {
  const index = schema.findIndex((field) => hasName(field, name));
  if (index < 0) throw new SqlError(SqlState.undefinedColumn, `the partition column "${name}" does not exist`);
  const { type } = schema[index];
  if (UNFIT_KINDS.includes(type.kind)) throw unsupported(`a partition column of type ${typeName(type)}`);
  return index;
}

function endOfEqual(column: Column, start: number, limit: number): number {
  let end = start + 1;
  while (end < limit && areSame(column, start, end)) end++;
  return end;
}

function areSame(column: Column, a: number, b: number): boolean {
  if (isNullAt(column, a) || isNullAt(column, b)) return isNullAt(column, a) && isNullAt(column, b);
  switch (column.form) {
    case 'number': {
      const { values, exact } = column;
      if (!Object.is(values[a], values[b])) return false;
      if (!exact || !Number.isNaN(values[a])) return true;
      return exact[2 * a] === exact[2 * b] && exact[2 * a + 1] === exact[2 * b + 1];
    }
    case 'bytes': {
      const { data, starts, ends, codes } = column;
      const first = codes ? codes[a] : a;
      const second = codes ? codes[b] : b;
      return compareBytes(data, starts[first], ends[first], data, starts[second], ends[second]) === 0;
    }
    default:
      return column.form === 'struct' && column.fields.every((field) => areSame(field, a, b));
  }
}

function folderNamerOf({ name, type }: Field, timeZone: string): (column: Column, row: number) => string {
  const format = partitionFormatterOf(type, timeZone);
  // A name that starts with a point would hide the folder from readers.
  const key = escaped(name).replace(/^\./, percent);
  return (column, row) => {
    if (isNullAt(column, row)) return `${key}=${NULL_TEXT}`;
    const text = format(valueAt(column, type, row));
    if (text !== '') return `${key}=${escaped(text).replace(MISREAD, percent)}`;
    throw new SqlError(SqlState.dataException, `the partition column "${name}" holds empty text`, {
      hint: `Spark cannot read a folder that is named for it. Write nullif(${name}, '') to make it NULL.`,
    });
  };
}

/** The first character of what some reader would take for NULL, and the point of what would look like a copy under way. */
const MISREAD = new RegExp(`^(?=(?:${NULL_TEXT}|null)$).|\\.(?=_COPYING_$)`, 'i');

const percent = (character: string): string => `%${Buffer.from(character).toString('hex').toUpperCase()}`;

/** The characters are those that Hive and Spark escape. */
function escaped(text: string): string {
  return text.replace(/[^ -~\u0080-\uffff]|["#%'*/:=?\\{[\]^]/g, percent);
}
