import { isUtf8 } from 'node:buffer';
import { type DataType, structType } from '../../columnar/types.js';
import { decodeUtf8 } from '../../columnar/utf8.js';
import type { Value } from '../../columnar/values.js';
import { type SqlError, SqlState } from '../../common/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { MARGIN, Workspace } from '../workspace.js';
import { type CellArrays, cellCountOf, type ValueKernel } from './cells.js';
import { type Decoder, fieldDecoder } from './decoder.js';
import { ENCODING_HINT, errorAt, MODE_HINT } from './errors.js';
import { type Input, openInput } from './input.js';
import { isLineEnd, LINE_FEED, lineNumberAt, RETURN } from './lines.js';
import type { ByteRange, TextTable } from './table.js';

export interface ScanWindow {
  /** Whole records of a plain file. Without it, all the file is read. */
  readonly range?: ByteRange;
  /** The most records to take at once. */
  readonly rows: number;
  readonly blockBytes?: number;
}

/** What is wrong with one record. */
export interface Fault {
  readonly code: string;
  readonly cause: string;
  readonly hint?: string;
  /** The address to take the line number from, if not the record's start. */
  readonly at?: number;
  /** An error in every mode, since keeping or dropping the record would lose good data. */
  readonly isFatal?: boolean;
}

/** A block and its index fit the processor's cache together. */
const BLOCK_BYTES = 512 * 1024;
const MAX_CELLS = 1 << 20;

const NOT_UTF8: Fault = {
  code: SqlState.characterNotInRepertoire,
  cause: 'the text is not valid UTF-8',
  hint: ENCODING_HINT,
};

/**
 * Reads a file block by block into a kernel's memory, and lists its records a batch at a time. A record is known by
 * a number that its format gives it. One whose values cannot be trusted is listed as that number's complement.
 */
export abstract class Scanner<Exports extends ValueKernel = ValueKernel, Syntax = unknown> {
  readonly workspace: Workspace<Exports>;
  /** The batch. Callers may remove records from it. */
  readonly records: Int32Array;
  readonly faults = new Map<number, Fault>();
  /** How many records had no value in any field, if the format was told to look. Callers may reset it. */
  emptyRecords = 0;
  /** A power of two. A block this large, its index and all smaller ones before it must fit a kernel's memory. */
  protected abstract readonly maxRecordBytes: number;
  /** The address of the first byte that no batch has had. */
  protected position = 0;
  protected blockEnd = 0;
  protected isLastBlock = false;
  private block = 0;
  private blockBytes = 0;
  private blockOffset: number;
  private input: Input | undefined;

  constructor(
    kernelName: string,
    readonly table: TextTable<Syntax>,
    readonly file: ListedFile,
    protected readonly window: ScanWindow,
  ) {
    this.workspace = Workspace.lease(kernelName);
    const rows = Math.min(window.rows, Math.ceil(MAX_CELLS / cellCountOf(structType(table.fields))));
    this.records = this.workspace.array<Int32Array>(Int32Array, rows);
    this.blockOffset = window.range?.start ?? 0;
  }

  /** How far into the file's UTF-8 text the batches have come. */
  get offset(): number {
    return this.blockOffset + this.position - this.block;
  }

  /** Reads what comes before the first record. */
  async start(): Promise<void> {
    const { splitBytes = BLOCK_BYTES } = this.table.settings;
    this.input = await this.openText(this.window.range);
    this.resize(Math.max(8, Math.min(this.window.blockBytes ?? BLOCK_BYTES, splitBytes, BLOCK_BYTES)));
    await this.refill();
    if (this.offset === 0 && this.text(this.position, this.position + 3) === '\ufeff') {
      this.position += 3;
      this.workspace.bytes[this.position - 1] = LINE_FEED;
    }
    this.onBlock();
  }

  /** Lists the next batch in `records`, and returns its size: 0 at the end. */
  async next(limit = this.records.length): Promise<number> {
    this.faults.clear();
    for (;;) {
      const start = this.position;
      const count = this.takeRecords(limit);
      if (count > 0) {
        if (!this.isValidText(start, this.position)) this.findInvalidText(count);
        return count;
      }
      if (this.isLastBlock) break;
      await this.refill();
      this.onBlock();
    }
    const fault = this.faultAtEnd();
    if (fault) throw await this.errorOf(fault, this.position);
    return 0;
  }

  close(): void {
    this.input?.close?.();
    this.workspace.release();
  }

  decoderOf(field: number): Decoder {
    return fieldDecoder(this, field);
  }

  text(start: number, end: number): string {
    return decodeUtf8(this.workspace.bytes, start, end);
  }

  recordText(record: number): string {
    const { start, end } = this.spanOf(record < 0 ? ~record : record);
    return this.text(start, end);
  }

  /** A record keeps its first fault. */
  addFault(record: number, fault: Fault): void {
    if (!this.faults.has(record)) this.faults.set(record, fault);
  }

  /** Takes the records with a fault out of the batch, and returns how many are left. */
  dropMalformed(count: number): number {
    const { records, faults } = this;
    if (faults.size === 0) return count;
    let kept = 0;
    for (let row = 0; row < count; row++) {
      if (!faults.has(records[row])) records[kept++] = records[row];
    }
    return kept;
  }

  /** Throws the batch's first fault, or its first fatal one. */
  async throwFault(which: 'any' | 'fatal'): Promise<void> {
    const found = [...this.faults]
      .filter(([, fault]) => which === 'any' || fault.isFatal)
      .map(([record, fault]) => ({ fault, start: this.spanOf(record < 0 ? ~record : record).start }))
      .sort((a, b) => a.start - b.start);
    if (found.length > 0) throw await this.errorOf(found[0].fault, found[0].start);
  }

  /** Sets the cells of one field for the first `count` records, and returns how many are NULL. */
  abstract gather(field: number, type: DataType, count: number, cells: CellArrays): number;
  /** Makes the general reader of a field, for cells that the kernel does not read. It throws SqlError. */
  abstract valueReader(field: number): (record: number, start: number, end: number) => Value;
  /** Lists up to `limit` records and moves `position` past them. 0 means that the block has no whole one left. */
  protected abstract takeRecords(limit: number): number;
  protected abstract spanOf(record: number): ByteRange;
  /** There is a new place for blocks of this size, and as much spare room `spareOffset` past it. */
  protected abstract onResize(blockBytes: number, spareOffset: number): void;
  protected abstract faultAtEnd(): Fault | undefined;
  protected onBlock(): void {}

  protected openText(range?: ByteRange): Promise<Input> {
    return openInput(this.file, this.table.settings.encoding, range);
  }

  /** Keeps what is unread, and reads more after it. The last block ends with a line end. */
  protected async refill(): Promise<void> {
    const [from, kept] = [this.position, this.blockEnd - this.position];
    if (kept >= this.maxRecordBytes) {
      const cause = `a record is longer than ${this.maxRecordBytes >> 20} MB, or a quote or bracket is not closed`;
      throw await this.errorOf({ code: SqlState.programLimitExceeded, cause, isFatal: true }, from);
    }
    this.blockOffset = from === 0 ? this.blockOffset : this.offset;
    if (2 * kept > this.blockBytes && this.blockBytes < this.maxRecordBytes) {
      this.resize(2 ** Math.floor(Math.log2(2 * this.blockBytes)));
    }
    const { bytes } = this.workspace;
    bytes[this.block - 1] = bytes[from - 1] === RETURN ? RETURN : LINE_FEED;
    bytes.copyWithin(this.block, from, from + kept);
    const room = bytes.subarray(this.block + kept, this.block + this.blockBytes);
    const count = await (this.input as Input).read(room);
    this.position = this.block;
    this.blockEnd = this.block + kept + count;
    this.isLastBlock = count < room.length;
    if (this.isLastBlock && !isLineEnd(bytes[this.blockEnd - 1])) bytes[this.blockEnd++] = LINE_FEED;
    bytes.fill(0, this.blockEnd, this.blockEnd + MARGIN);
  }

  private resize(blockBytes: number): void {
    this.blockBytes = blockBytes;
    this.block = this.workspace.allocate(blockBytes + MARGIN);
    this.onResize(blockBytes, this.workspace.allocate(blockBytes) - this.block);
  }

  private async errorOf(fault: Fault, start: number): Promise<SqlError> {
    const offset = this.blockOffset + (fault.at ?? start) - this.block;
    const line = await lineNumberAt(await this.openText(), offset);
    const hint = fault.hint ?? (fault.isFatal ? undefined : MODE_HINT);
    return errorAt(this.file.path, line, fault.code, fault.cause, hint);
  }

  private isValidText(start: number, end: number): boolean {
    return isUtf8(this.workspace.bytes.subarray(start, end));
  }

  private findInvalidText(count: number): void {
    for (let row = 0; row < count; row++) {
      const listed = this.records[row];
      const record = listed < 0 ? ~listed : listed;
      const { start, end } = this.spanOf(record);
      if (this.isValidText(start, end)) continue;
      const isFatal = this.faults.get(listed)?.isFatal;
      this.faults.delete(listed);
      this.records[row] = ~record;
      this.faults.set(~record, { ...NOT_UTF8, isFatal });
    }
  }
}

/** Starts a scanner, and closes it when `use` is done. */
export async function withScanner<S extends Scanner, T>(scanner: S, use: (scanner: S) => Promise<T>): Promise<T> {
  try {
    await scanner.start();
    return await use(scanner);
  } finally {
    scanner.close();
  }
}
