// Reads structs and arrays a level at a time: the kernel indexes all the objects or elements of a batch, and each
// key is then a column like any other.
import { type Column, listColumn, structColumn } from '../../columnar/column.js';
import type { ArrayType, DataType, StructType } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { Cells, cellCountOf } from '../text/cells.js';
import { CellDecoder, type CellSource, type Decoder, isDataError } from '../text/decoder.js';
import type { JsonScanner } from './scanner.js';
import { ValueTable } from './value-table.js';
import { jsonReader } from './values.js';

const BYTES_PER_CELL = 64;
const MAX_WORKSPACE_BYTES = 256 * 1024 * 1024;
/** Never shown. It sends a batch to the general reader, which tells what is wrong and in which record. */
const IRREGULAR = new SqlError(SqlState.dataException, 'irregular nested values');

type Gather = CellSource['gather'];

export function nestedDecoder(scanner: JsonScanner, field: number, general: Decoder): Decoder {
  const { type } = scanner.table.fields[field];
  if (type.kind !== 'struct' && type.kind !== 'array') return general;
  const gather: Gather = (count, cells) => cells.gather(field, type, count);
  const fast = containerDecoder(scanner, type, scanner.records.length, gather);
  return {
    decode(count) {
      try {
        return fast.decode(count);
      } catch (error) {
        if (!isDataError(error)) throw error;
        return general.decode(count);
      }
    },
  };
}

function containerDecoder(
  scanner: JsonScanner,
  type: StructType | ArrayType,
  capacity: number,
  gather: Gather,
): Decoder {
  return type.kind === 'struct'
    ? structDecoder(scanner, type, capacity, gather)
    : arrayDecoder(scanner, type, capacity, gather);
}

function keyDecoder(scanner: JsonScanner, table: ValueTable, key: number, type: DataType, capacity: number): Decoder {
  const gather: Gather = (count, cells) => {
    cells.validity.fill(0xff);
    cells.hasNulls = table.gather(key, type, count, cells) > 0;
  };
  if (type.kind === 'struct' || type.kind === 'array') return containerDecoder(scanner, type, capacity, gather);
  const readValue = jsonReader(type, scanner.table, scanner.walker);
  const read: CellSource['read'] = (row) => table.readValue(row, key, readValue);
  return new CellDecoder(type, new Cells(scanner, capacity), { gather, read });
}

function structDecoder(scanner: JsonScanner, { fields }: StructType, capacity: number, gather: Gather): Decoder {
  const cells = new Cells(scanner, capacity);
  const names = fields.map((field) => field.name);
  const table = new ValueTable(scanner.workspace, names, capacity);
  const decoders = fields.map((field, key) => keyDecoder(scanner, table, key, field.type, capacity));
  return {
    decode(count): Column {
      gather(count, cells);
      table.select();
      if (!scanner.workspace.kernel.indexObjects(cells.starts.byteOffset, count)) throw IRREGULAR;
      const columns = decoders.map((decoder) => decoder.decode(count));
      return structColumn(cells.bitmap, columns);
    },
  };
}

function arrayDecoder(scanner: JsonScanner, { element }: ArrayType, capacity: number, gather: Gather): Decoder {
  const { workspace } = scanner;
  const cells = new Cells(scanner, capacity);
  const offsets = workspace.array<Int32Array>(Int32Array, capacity + 1);
  // Each element is a row with one key.
  const makeRoom = (room: number): { room: number; table: ValueTable; decoder: Decoder } => {
    const table = new ValueTable(workspace, [''], room);
    return { room, table, decoder: keyDecoder(scanner, table, 0, element, room) };
  };
  let items = makeRoom(capacity);
  const index = (count: number): number => {
    items.table.select();
    return workspace.kernel.indexElements(cells.starts.byteOffset, count, offsets.byteOffset, items.room);
  };
  return {
    decode(count): Column {
      gather(count, cells);
      const total = index(count);
      if (total < 0) throw IRREGULAR;
      if (total > items.room) {
        const wanted = 2 * total * cellCountOf(element) * BYTES_PER_CELL;
        if (workspace.bytes.length + wanted > MAX_WORKSPACE_BYTES) throw IRREGULAR;
        items = makeRoom(2 * total);
        index(count);
      }
      return listColumn(cells.bitmap, offsets, items.decoder.decode(total));
    },
  };
}
