import { type DataType, isNumber } from '../../columnar/types.js';
import type { CellArrays } from '../text/cells.js';
import type { Workspace } from '../workspace.js';
import type { JsonKernel } from './syntax.js';

// A row, in 32-bit words.
export const START = 0;
export const END = 1;
export const FAULT = 2;
export const FAULT_AT = 3;
const FIRST_VALUE = 4;

/** A table that the kernel fills: a row for each object, with the start and end of each wanted key's value. */
export class ValueTable {
  private readonly rows: Int32Array;
  private readonly rowWords: number;
  private readonly keys: Int32Array;

  constructor(
    private readonly workspace: Workspace<JsonKernel>,
    private readonly names: readonly string[],
    capacity: number,
  ) {
    this.rowWords = FIRST_VALUE + 4 * Math.ceil(names.length / 2);
    this.rows = workspace.array<Int32Array>(Int32Array, capacity * this.rowWords);
    this.keys = workspace.array<Int32Array>(Int32Array, 4 * (names.length + 1)).fill(0);
    for (const [key, name] of names.entries()) {
      const text = workspace.store(`${name}"`);
      const needsEscapes = JSON.stringify(name).length > name.length + 2;
      this.keys.set([text.byteOffset, text.length - 1, needsEscapes ? 0 : text.length, key + 1], 4 * key);
    }
  }

  /** Makes this the table that the kernel's next calls use. */
  select(): void {
    this.workspace.kernel.selectTable(this.keys.byteOffset, this.names.length, this.rows.byteOffset, 4 * this.rowWords);
  }

  word(row: number, word: number): number {
    return this.rows[row * this.rowWords + word];
  }

  readValue<T>(row: number, key: number, read: (start: number, end: number) => T): T {
    return read(this.word(row, FIRST_VALUE + 2 * key), this.word(row, FIRST_VALUE + 2 * key + 1));
  }

  /** Sets the cells of one key, from the listed rows or else the first ones. Returns how many are NULL. */
  gather(key: number, type: DataType, count: number, cells: CellArrays, listed?: Int32Array): number {
    // A quoted number keeps its quotes, so that the kernel leaves it to the general reader.
    const unquotes = !isNumber(type) && type.kind !== 'boolean' && type.kind !== 'struct' && type.kind !== 'array';
    this.select();
    return this.workspace.kernel.gatherCells(
      listed?.byteOffset ?? 0,
      count,
      key,
      unquotes,
      cells.starts.byteOffset,
      cells.ends.byteOffset,
      cells.validity.byteOffset,
    );
  }
}
