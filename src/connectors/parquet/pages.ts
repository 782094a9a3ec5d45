// Walks the pages of a column chunk. A page's body is read and decompressed only if it is asked for.

import { crc32 } from '../codecs/zlib.js';
import { type Address, type Arena, type Region, Scratch } from './arena.js';
import { type Bytes, decompress, UNCOMPRESSED } from './codecs.js';
import { corrupt } from './errors.js';
import type { OpenFile } from './file.js';
import type { Chunk } from './layout.js';
import { Struct } from './thrift.js';

export interface PageHeader {
  readonly kind: 'data' | 'dataV2' | 'dictionary';
  /** Values and NULLs. */
  readonly entries: number;
  readonly encoding: number;
  /** The header of its own kind. */
  readonly details: Struct;
  /** Where its body is in the file. */
  readonly position: number;
  readonly storedLength: number;
  readonly length: number;
  readonly checksum: number | undefined;
}

/** By PageType: the field of PageHeader that has the details, and the field of those that has the encoding. */
const PAGE_TYPES: Readonly<Record<number, { kind: PageHeader['kind']; details: number; encoding: number }>> = {
  0: { kind: 'data', details: 5, encoding: 2 },
  2: { kind: 'dictionary', details: 7, encoding: 2 },
  3: { kind: 'dataV2', details: 8, encoding: 4 },
};

/** Enough for a header without long statistics. */
export const USUAL_HEADER_BYTES = 256;
/** Small pages are fetched many at a time. */
const LEAST_READ_BYTES = 16384;

/** The header of the page at `position`, from its struct. Undefined for a kind of page that holds no values. */
export function pageHeaderOf(struct: Struct, position: number): PageHeader | undefined {
  const type = PAGE_TYPES[struct.natural(1)];
  if (type === undefined) return undefined;
  const details = struct.struct(type.details);
  return {
    kind: type.kind,
    entries: details.natural(1),
    encoding: details.natural(type.encoding),
    details,
    position,
    storedLength: struct.natural(3),
    length: struct.natural(2),
    checksum: struct.integer(4),
  };
}

export class PageReader {
  private position: number;
  private readonly end: number;
  /** Holds the file's bytes from `windowStart` to `windowEnd`. */
  private readonly window: Scratch;
  private windowStart = 0;
  private windowEnd = 0;

  constructor(
    private readonly arena: Arena,
    private readonly file: OpenFile,
    private readonly chunk: Chunk,
  ) {
    this.position = chunk.start;
    this.end = chunk.start + chunk.length;
    this.window = new Scratch(arena);
  }

  next(): PageHeader {
    for (;;) {
      const struct = this.readHeader();
      const header = pageHeaderOf(struct, this.position);
      this.position += struct.natural(3);
      if (this.position > this.end) throw corrupt('a page runs past the end of its column chunk');
      if (header) return header;
    }
  }

  /** The page's body, decompressed. The caller may change it. */
  load(header: PageHeader, region: Region): Bytes {
    const { arena } = this;
    const { storedLength, length, details } = header;
    const stored = this.fetch(header.position, storedLength);
    if (header.checksum !== undefined && header.checksum !== crc32(arena.view(Uint8Array, stored, storedLength))) {
      throw corrupt(`the page at byte ${header.position} fails its checksum`);
    }
    // A version 2 page keeps its levels in front, uncompressed.
    const isV2 = header.kind === 'dataV2';
    const levels = isV2 ? details.natural(5) + details.natural(6) : 0;
    if (levels > storedLength || levels > length) throw corrupt('the levels of a page are longer than the page');
    const address = region.allocate(length);
    arena.kernels.copyBytes(stored, levels, address);
    decompress(
      arena,
      isV2 && details.flag(7) === false ? UNCOMPRESSED : this.chunk.codec,
      { address: stored + levels, length: storedLength - levels },
      { address: address + levels, length: length - levels },
    );
    return { address, length };
  }

  /** A header does not say how long it is, so one that does not parse is tried again with more bytes. */
  private readHeader(): Struct {
    const left = this.end - this.position;
    if (left === 0) throw corrupt('a column chunk has fewer values than its footer says');
    for (let wanted = USUAL_HEADER_BYTES; ; wanted *= 16) {
      const length = Math.min(wanted, left);
      const parsed = Struct.parse(this.arena.view(Uint8Array, this.fetch(this.position, length), length));
      if (parsed) {
        this.position += parsed.length;
        return parsed.struct;
      }
      if (length === left) throw corrupt(`the page header at byte ${this.position} is damaged`);
    }
  }

  private fetch(position: number, length: number): Address {
    if (position < this.windowStart || position + length > this.windowEnd) {
      const wanted = Math.min(Math.max(length + USUAL_HEADER_BYTES, LEAST_READ_BYTES), this.end - position);
      const address = this.window.reserve(wanted);
      this.file.readInto(this.arena.bytes, address, wanted, position);
      this.windowStart = position;
      this.windowEnd = position + wanted;
    }
    return this.window.address + position - this.windowStart;
  }
}
