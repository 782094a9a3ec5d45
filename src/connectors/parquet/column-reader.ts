// Builds a batch's columns from the levels and values of their leaves.
import type { ArrayClass, NumberArray } from '../../columnar/allocator.js';
import { columnOf } from '../../columnar/builder.js';
import {
  bytesColumn,
  type Column,
  listColumn,
  numberColumn,
  type StructColumn,
  structColumn,
} from '../../columnar/column.js';
import type { DataType } from '../../columnar/types.js';
import { isHeldAlike, widenColumn } from '../files/widening.js';
import { type Address, type Arena, isInArena, Scratch } from './arena.js';
import { ChunkReader, type Picks } from './chunk-reader.js';
import { Converter } from './converter.js';
import { corrupt } from './errors.js';
import type { OpenFile } from './file.js';
import type { Chunk, LeafNode, Levels } from './layout.js';
import type { Projection } from './projection.js';
import type { Dictionary } from './value-buffer.js';

/** Makes a column of this many rows from what the chunk readers hold. */
type Assembler = (rows: number) => Column;

/** A dictionary of numbers is converted ahead if it is no larger than this. Otherwise only the wanted rows are. */
const SMALL_DICTIONARY = 16384;

/** Reads one of the table's columns from one row group. */
export class ColumnReader {
  private readonly readers: ChunkReader[] = [];
  private readonly assemble: Assembler;

  constructor(
    private readonly arena: Arena,
    private readonly file: OpenFile,
    private readonly chunks: Readonly<Record<number, Chunk>>,
    projection: Projection,
  ) {
    this.assemble = this.assemblerOf(projection);
  }

  /** Moves on by `rows`, and returns the picked ones. */
  read(rows: number, picks: Picks): Column {
    for (const reader of this.readers) reader.read(rows, picks);
    return this.assemble(picks === null ? rows : picks.length);
  }

  skip(rows: number): void {
    for (const reader of this.readers) reader.read(rows, NO_PICKS);
  }

  checkEnd(): void {
    for (const reader of this.readers) reader.checkEnd();
  }

  private assemblerOf(projection: Projection): Assembler {
    const { arena } = this;
    // Any leaf below a list or a struct has its levels. The first is used.
    const firstLeaf = this.readers.length;
    switch (projection.kind) {
      case 'missing':
        return nullAssembler(projection.type);
      case 'leaf': {
        const { leaf, type } = projection;
        const assembler = new LeafAssembler(arena, this.addReader(leaf));
        if (isHeldAlike(leaf.type, type)) return (rows) => assembler.assemble(rows);
        return (rows) => widenColumn(assembler.assemble(rows), rows, leaf.type, type);
      }
      case 'struct': {
        const fields = projection.fields.map((field) => this.assemblerOf(field));
        if (projection.witness) this.addReader(projection.witness);
        const bitmap = new Scratch(arena);
        return (rows) =>
          structColumn(
            validityOf(arena, this.readers[firstLeaf], projection.levels, rows, bitmap),
            fields.map((field) => field(rows)),
          );
      }
      case 'list': {
        const item = this.assemblerOf(projection.item);
        const [bitmap, offsetScratch] = [new Scratch(arena), new Scratch(arena)];
        return (rows) => {
          const validity = validityOf(arena, this.readers[firstLeaf], projection.levels, rows, bitmap);
          const offsets = arena.view(Int32Array, offsetScratch.reserve(4 * (rows + 1)), rows + 1);
          findOffsets(this.readers[firstLeaf], projection.levels, offsets);
          const items = item(offsets[rows]);
          if (projection.isMap && (items as StructColumn).fields[0].validity) throw corrupt('a key of a map is NULL');
          return listColumn(validity, offsets, items);
        };
      }
    }
  }

  private addReader(leaf: LeafNode): ChunkReader {
    const reader = new ChunkReader(this.arena, this.file, this.chunks[leaf.chunk], leaf);
    this.readers.push(reader);
    return reader;
  }
}

const NO_PICKS = new Int32Array(0);

function nullAssembler(type: DataType): Assembler {
  let column = columnOf(type, []);
  let length = 0;
  return (rows) => {
    if (rows > length) {
      column = columnOf(type, new Array(rows).fill(null));
      length = rows;
    }
    return column;
  };
}

/** Also checks that the leaf has as many rows for this node as its parent expects. */
function validityOf(
  arena: Arena,
  reader: ChunkReader,
  levels: Levels,
  rows: number,
  bitmap: Scratch,
): Uint8Array | null {
  if (reader.presence) return levels.defined === 0 ? null : reader.presence.validity();
  const repeats = reader.leaf.levels.repetition > 0;
  const kept = repeats ? arena.allocate(4 * reader.entries) : undefined;
  const found = kept ? keepLevelsOfRows(reader, levels, arena.ints, kept.address >> 2) : reader.entries;
  if (found !== rows) throw corrupt('the levels of a nested column disagree');
  if (!reader.hasLevels && !kept) return null;
  const length = (rows + 7) >> 3;
  const definitions = kept?.address ?? reader.definitions.byteOffset;
  const valid = arena.kernels.markDefined(definitions, rows, levels.defined, bitmap.reserve(length));
  if (kept) arena.free(kept);
  return valid === rows ? null : arena.view(Uint8Array, bitmap.address, length);
}

/** Copies the definition level of each entry that begins a row of the node, and counts them. */
function keepLevelsOfRows(reader: ChunkReader, node: Levels, out: Int32Array, first: number): number {
  const { definitions, repetitions, entries } = reader;
  const { repetition, exists } = node;
  let at = first;
  for (let entry = 0; entry < entries; entry++) {
    if (repetitions[entry] <= repetition && definitions[entry] >= exists) out[at++] = definitions[entry];
  }
  return at - first;
}

function findOffsets({ definitions, repetitions, entries }: ChunkReader, list: Levels, offsets: Int32Array): void {
  const { repetition, exists, defined } = list;
  let row = 0;
  let items = 0;
  for (let entry = 0; entry < entries; entry++) {
    if (repetitions[entry] <= repetition && definitions[entry] >= exists) offsets[row++] = items;
    if (repetitions[entry] <= repetition + 1 && definitions[entry] > defined) items++;
  }
  offsets[row] = items;
}

class LeafAssembler {
  private readonly converter: Converter;
  private readonly bitmap: Scratch;
  private readonly gathered: Scratch;
  private dictionaryColumn: Column | undefined;

  constructor(
    private readonly arena: Arena,
    private readonly reader: ChunkReader,
  ) {
    this.converter = new Converter(arena, reader.leaf);
    this.bitmap = new Scratch(arena);
    this.gathered = new Scratch(arena);
  }

  assemble(rows: number): Column {
    const { values, leaf } = this.reader;
    const validity = validityOf(this.arena, this.reader, leaf.levels, rows, this.bitmap);
    const dictionary =
      values.isCoded && values.dictionary?.size ? this.convertDictionary(values.dictionary) : undefined;

    if (dictionary?.form === 'bytes') {
      const codes = this.arena.view(Int32Array, this.spread(values.finishCodes(rows), 4, validity, rows), rows);
      return bytesColumn(validity, dictionary.data, dictionary.starts, dictionary.ends, codes);
    }
    if (dictionary?.form === 'number' && dictionary.exact === null && isInArena(dictionary.values)) {
      const codes = this.spread(values.finishCodes(rows), 4, validity, rows);
      return numberColumn(validity, this.gather(dictionary.values, codes, rows));
    }
    return this.converter.convert(this.spread(values.finishSlots(rows), leaf.width, validity, rows), rows, validity);
  }

  private convertDictionary({ slots, size }: Dictionary): Column | undefined {
    const { leaf } = this.reader;
    const isBytes = leaf.conversion === 'none' && (leaf.physical === 'bytes' || leaf.physical === 'fixed');
    if (!isBytes && size > SMALL_DICTIONARY) return undefined;
    this.dictionaryColumn ??= new Converter(this.arena, leaf).convert(slots, size, null);
    return this.dictionaryColumn;
  }

  private spread(slots: Address, width: number, validity: Uint8Array | null, rows: number): Address {
    if (validity) this.arena.kernels.spread(slots, width, this.reader.values.count, validity.byteOffset, rows);
    return slots;
  }

  private gather(table: NumberArray, codes: Address, rows: number): NumberArray {
    const width = table.BYTES_PER_ELEMENT;
    const out = this.gathered.reserve(width * rows);
    this.arena.kernels.gather(table.byteOffset, width, codes, rows, out);
    return this.arena.view(table.constructor as ArrayClass<NumberArray>, out, rows);
  }
}
