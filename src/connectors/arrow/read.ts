import type { Field } from 'apache-arrow/schema';
import { DataType as Arrow } from 'apache-arrow/type';
import { createBuilder } from '../../columnar/builder.js';
import type { Batch, Column } from '../../columnar/column.js';
import type { DataType, Schema } from '../../columnar/types.js';
import type { Row, Value } from '../../columnar/values.js';
import { FileCursor } from '../files/bytes.js';
import { mapConcurrently } from '../files/concurrently.js';
import { corrupt, inFileOf } from '../files/errors.js';
import { conversionOf, matchNames } from '../files/schemas.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { ReadContext, ScanRequest, Split } from '../source.js';
import { type Dictionaries, getterOf, typeOf } from './arrays.js';
import { layoutsOf, loadArray } from './body.js';
import { nextMessage, readFields } from './messages.js';

/** Some record batches that have the same dictionaries. Each message is given by where it starts. */
export interface ArrowSplit extends Split {
  readonly file: ListedFile;
  readonly schema: Schema;
  readonly batches: readonly number[];
  readonly dictionaries: readonly number[];
  /** Whether it is the last of a stream that lacks the mark of its end. */
  readonly isUnmarkedEnd?: boolean;
}

export function schemaOf(fields: readonly Field[]): Schema {
  return fields.map(({ name, type }) => ({ name: name ?? '', type: typeOf(type) }));
}

export async function* readArrow(split: ArrowSplit, request: ScanRequest, context: ReadContext): AsyncGenerator<Batch> {
  const { file, schema } = split;
  if (split.isUnmarkedEnd) {
    context.tally(`bytes in "${file.path}", which lacks the mark that ends a stream and may be cut short`, file.size);
  }
  try {
    const fields = await readFields(file);
    const stored = schemaOf(fields);
    const types = fields.map((field): Arrow => field.type);
    const matches = matchNames(schema, stored);
    const wantedTypes = request.columns.flatMap((column) => types[matches[column]] ?? []);
    const dictionaries = await readDictionaries(file, split.dictionaries, wantedTypes);
    for (const offset of split.batches) {
      const message = await nextMessage(new FileCursor(file, offset));
      if (message?.kind !== 'batch') throw corrupt(`there is no record batch at byte ${offset}`);
      const rows = message.body.layout.length;
      const layouts = layoutsOf(types, message.body);
      const getters = await mapConcurrently(request.columns, async (column): Promise<(row: number) => Value> => {
        const field = matches[column];
        if (field < 0) return () => null;
        const convert = conversionOf(stored[field].type, schema[column].type);
        const get = getterOf(types[field], await loadArray(file, message.body, layouts[field]), rows, dictionaries);
        return (row) => convert(get(row));
      });
      for (let first = 0; first < rows; first += context.batchRows) {
        const length = Math.min(context.batchRows, rows - first);
        const columns = request.columns.map((column, at) =>
          columnFrom(getters[at], schema[column].type, first, length),
        );
        yield { length, columns };
      }
    }
  } catch (error) {
    throw inFileOf('Arrow', file.path, error);
  }
}

function columnFrom(get: (row: number) => Value, type: DataType, first: number, length: number): Column {
  const builder = createBuilder(type, length);
  for (let row = 0; row < length; row++) builder.set(row, get(first + row));
  return builder.finish();
}

/** Only those that the types use. */
async function readDictionaries(
  file: ListedFile,
  offsets: readonly number[],
  types: readonly Arrow[],
): Promise<Dictionaries> {
  const valueTypes = new Map(types.flatMap(dictionaryTypesIn));
  const dictionaries = new Map<number, Row>();
  for (const offset of valueTypes.size > 0 ? offsets : []) {
    const message = await nextMessage(new FileCursor(file, offset));
    if (message?.kind !== 'dictionary') throw corrupt(`there is no dictionary at byte ${offset}`);
    const { id, isDelta, body } = message;
    const type = valueTypes.get(id);
    if (!type) continue;
    const array = await loadArray(file, body, layoutsOf([type], body)[0]);
    const get = getterOf(type, array, array.length, dictionaries);
    const values = Array.from({ length: array.length }, (_, row) => get(row));
    dictionaries.set(id, isDelta ? [...(dictionaries.get(id) ?? []), ...values] : values);
  }
  return dictionaries;
}

function dictionaryTypesIn(type: Arrow): [id: number, values: Arrow][] {
  if (Arrow.isDictionary(type)) return [[type.id, type.dictionary], ...dictionaryTypesIn(type.dictionary)];
  return (type.children ?? []).flatMap((child) => dictionaryTypesIn(child.type));
}
