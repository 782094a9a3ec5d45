// Turns a leaf's slots into a column of its type.
import { createBuilder } from '../../columnar/builder.js';
import { bytesColumn, type Column, isNullAt, type NumberColumn, numberColumn } from '../../columnar/column.js';
import { wideAt } from '../../columnar/read.js';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { isText, isWide, typeName } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { checkSharedCalendar } from '../files/spark-values.js';
import { type Address, type Arena, Scratch } from './arena.js';
import { checkUtf8 } from './encodings.js';
import type { LeafNode } from './layout.js';
import { rareDecoderOf } from './rare-values.js';

type Validity = Uint8Array | null;

/** A column is valid until the next one is made, and may be a view of the slots. */
export class Converter {
  private readonly first: Scratch;
  private readonly second: Scratch;
  private readonly rescaled: Scratch;
  private readonly decodeRare: ((bytes: Uint8Array) => Value) | undefined;
  /** Until a value has needed more than 32 bits. */
  private mayBeNarrow: boolean;

  constructor(
    private readonly arena: Arena,
    private readonly leaf: LeafNode,
  ) {
    this.first = new Scratch(arena);
    this.second = new Scratch(arena);
    this.rescaled = new Scratch(arena);
    this.decodeRare = rareDecoderOf(leaf);
    this.mayBeNarrow = isWide(leaf.type) && leaf.conversion !== 'unsigned';
  }

  convert(slots: Address, count: number, validity: Validity): Column {
    const { type, physical, conversion } = this.leaf;
    if (this.decodeRare) return this.rareColumn(slots, count, validity, this.decodeRare);
    if (conversion === 'none' && physical === 'bytes') return this.spanColumn(slots, count, validity);
    if (conversion === 'none' && physical === 'fixed') return this.fixedColumn(slots, count, validity);
    const column = this.numbers(slots, count, validity);
    if (type.kind === 'tinyint') this.checkRange(column, count, -128, 127);
    if (type.kind === 'smallint') this.checkRange(column, count, -32768, 32767);
    if (type.kind === 'time') this.checkRange(column, count, 0, MICROS_PER_DAY);
    if (this.leaf.legacyCalendar) this.checkModern(column, count);
    return column;
  }

  private numbers(slots: Address, count: number, validity: Validity): NumberColumn {
    const { arena, leaf } = this;
    switch (leaf.physical) {
      case 'boolean':
        return numberColumn(validity, arena.view(Uint8Array, slots, count));
      case 'int32':
        return this.fromInt32(slots, count, validity);
      case 'int64':
      case 'int96':
        return this.fromInt64(this.inMicros(slots, count), count, validity);
      case 'float':
        arena.kernels.floatsToDoubles(slots, count, this.first.reserve(8 * count));
        return numberColumn(validity, arena.view(Float64Array, this.first.address, count));
      case 'double':
        return numberColumn(validity, arena.view(Float64Array, slots, count));
      default: {
        const width = leaf.physical === 'fixed' ? leaf.width : 0;
        const [out, exact] = [this.first.reserve(8 * count), this.second.reserve(16 * count)];
        const large = arena.kernels.bigEndianToDoubles(slots, width, count, out, exact);
        if (large < 0) throw this.outOfRange();
        return this.wideColumn(count, validity, large);
      }
    }
  }

  private fromInt32(slots: Address, count: number, validity: Validity): NumberColumn {
    const { conversion } = this.leaf;
    const integers = this.arena.view(Int32Array, slots, count);
    if (conversion === 'none') return numberColumn(validity, integers);
    const doubles = this.arena.view(Float64Array, this.first.reserve(8 * count), count);
    if (conversion === 'unsigned') for (let row = 0; row < count; row++) doubles[row] = integers[row] >>> 0;
    else for (let row = 0; row < count; row++) doubles[row] = integers[row] * 1000;
    return numberColumn(validity, doubles);
  }

  /** Times in other units become 64-bit microseconds. Any other slots stay as they are. */
  private inMicros(slots: Address, count: number): Address {
    const { physical, conversion } = this.leaf;
    const { kernels } = this.arena;
    if (physical !== 'int96' && conversion !== 'millis' && conversion !== 'nanos') return slots;
    const micros = this.rescaled.reserve(8 * count);
    if (physical === 'int96') kernels.int96ToMicros(slots, count, micros);
    else if (!kernels.rescaleInt64(slots, count, conversion === 'millis', micros)) throw this.outOfRange();
    return micros;
  }

  private fromInt64(slots: Address, count: number, validity: Validity): NumberColumn {
    const { arena } = this;
    if (this.mayBeNarrow && arena.kernels.narrowInt64(slots, count, this.first.reserve(4 * count))) {
      return numberColumn(validity, arena.view(Int32Array, this.first.address, count));
    }
    this.mayBeNarrow = false;
    const signed = this.leaf.conversion !== 'unsigned';
    const [out, exact] = [this.first.reserve(8 * count), this.second.reserve(16 * count)];
    return this.wideColumn(count, validity, arena.kernels.int64ToDoubles(slots, count, signed, out, exact));
  }

  private wideColumn(count: number, validity: Validity, large: number): NumberColumn {
    const exact = large > 0 ? this.arena.view(BigInt64Array, this.second.address, 2 * count) : null;
    return numberColumn(validity, this.arena.view(Float64Array, this.first.address, count), exact);
  }

  private spanColumn(spans: Address, count: number, validity: Validity): Column {
    const { arena } = this;
    const starts = arena.view(Int32Array, this.first.reserve(4 * count), count);
    const ends = arena.view(Int32Array, this.second.reserve(4 * count), count);
    arena.kernels.splitSpans(spans, count, starts.byteOffset, ends.byteOffset);
    return bytesColumn(validity, arena.bytes, starts, ends);
  }

  private fixedColumn(slots: Address, count: number, validity: Validity): Column {
    const { arena } = this;
    const { width, type } = this.leaf;
    const starts = arena.view(Int32Array, this.first.reserve(4 * count), count);
    const ends = arena.view(Int32Array, this.second.reserve(4 * count), count);
    for (let row = 0; row < count; row++) {
      starts[row] = slots + row * width;
      ends[row] = starts[row] + width;
      if (isText(type)) checkUtf8(arena.view(Uint8Array, starts[row], width));
    }
    return bytesColumn(validity, arena.bytes, starts, ends);
  }

  private rareColumn(slots: Address, count: number, validity: Validity, decode: (bytes: Uint8Array) => Value): Column {
    const { bytes, ints } = this.arena;
    const { type, physical, width } = this.leaf;
    const builder = createBuilder(type, count);
    for (let row = 0, slot = slots; row < count; row++, slot += width) {
      if (validity !== null && (validity[row >> 3] & (1 << (row & 7))) === 0) builder.setNull(row);
      else if (physical === 'bytes') builder.set(row, decode(bytes.subarray(ints[slot >> 2], ints[(slot >> 2) + 1])));
      else builder.set(row, decode(bytes.subarray(slot, slot + width)));
    }
    return builder.finish();
  }

  private checkRange({ values }: NumberColumn, count: number, least: number, greatest: number): void {
    for (let row = 0; row < count; row++) {
      if (!(values[row] >= least && values[row] <= greatest)) throw this.outOfRange();
    }
  }

  private checkModern(column: NumberColumn, count: number): void {
    for (let row = 0; row < count; row++) {
      if (!isNullAt(column, row)) checkSharedCalendar(this.leaf.type, wideAt(column, row));
    }
  }

  private outOfRange(): SqlError {
    return new SqlError(SqlState.numericValueOutOfRange, `a value is out of range for ${typeName(this.leaf.type)}`);
  }
}
