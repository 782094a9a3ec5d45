import { type DataType, isNumber } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlState } from '../../common/errors.js';
import type { ListedFile } from '../files/list.js';
import type { CellArrays } from '../text/cells.js';
import { isLineEnd } from '../text/lines.js';
import { type Fault, Scanner, type ScanWindow } from '../text/scanner.js';
import type { ByteRange } from '../text/table.js';
import { INFERENCE_HINT, shorten } from '../text/values.js';
import { type JsonKernel, type JsonSyntax, type JsonTable, OPEN_BRACE, OPEN_BRACKET } from './syntax.js';
import { ignoresCase, jsonReader } from './values.js';
import { JsonWalker } from './walker.js';

// The kernel's table of records, in 32-bit words.
const START = 0;
const END = 1;
const FAULT = 2;
const FAULT_AT = 3;
const FIRST_CELL = 4;

const NOT_AN_OBJECT = 2;
const UNKNOWN_KEY = 3;
const REPEATED_KEY = 4;
const TOO_DEEP = 5;

const LONGEST_TOKEN = 9;
const code = SqlState.invalidTextRepresentation;

/** A record is known by its row in the kernel's table. */
export class JsonScanner extends Scanner<JsonKernel, JsonSyntax> {
  readonly walker: JsonWalker;
  /** Whether each line is a record. Otherwise the file is a document: arrays of records, or records that span lines. */
  isLines = true;
  private readonly rowWords: number;
  private readonly rows: Int32Array;
  /** Nothing shows where a document's next record starts, so bad syntax ends it. */
  private brokenBy: Fault | undefined;

  constructor(table: JsonTable, file: ListedFile, window: ScanWindow) {
    super('json', table, file, window);
    const { workspace } = this;
    const count = table.fields.length;
    this.walker = new JsonWalker(workspace);
    this.rowWords = FIRST_CELL + 4 * Math.ceil(count / 2);
    this.rows = workspace.array<Int32Array>(Int32Array, this.records.length * this.rowWords);
    const keys = workspace.array<Int32Array>(Int32Array, 4 * (count + 1)).fill(0);
    for (const [key, { name }] of table.fields.entries()) {
      const text = workspace.store(`${name}"`);
      const needsEscapes = JSON.stringify(name).length > name.length + 2;
      keys.set([text.byteOffset, text.length - 1, needsEscapes ? 0 : text.length, key + 1], 4 * key);
    }
    const { byteOffset } = this.rows;
    workspace.kernel.startFile(
      keys.byteOffset,
      count,
      byteOffset,
      4 * this.rowWords,
      table.isInferred,
      ignoresCase(table),
    );
  }

  override async start(): Promise<void> {
    await super.start();
    let isLines = this.window.range ? true : this.detectLines();
    for (; isLines === undefined; isLines = this.detectLines()) await this.refill();
    this.isLines = isLines;
    this.workspace.kernel.setSpansLines(!isLines);
  }

  gather(field: number, type: DataType, count: number, { starts, ends, validity }: CellArrays): number {
    const unquotes = !isNumber(type) && type.kind !== 'boolean';
    return this.workspace.kernel.gatherCells(
      this.records.byteOffset,
      count,
      field,
      unquotes,
      starts.byteOffset,
      ends.byteOffset,
      validity.byteOffset,
    );
  }

  valueReader(field: number): (record: number) => Value {
    const read = jsonReader(this.table.fields[field].type, this.table, this.walker);
    return (record) => {
      const cell = record * this.rowWords + FIRST_CELL + 2 * field;
      return read(this.rows[cell], this.rows[cell + 1]);
    };
  }

  spanOf(record: number): ByteRange {
    return { start: this.rows[record * this.rowWords + START], end: this.rows[record * this.rowWords + END] };
  }

  protected takeRecords(limit: number): number {
    if (this.brokenBy) return 0;
    const { kernel } = this.workspace;
    const { records, rows, rowWords } = this;
    const count = this.isLines
      ? kernel.indexLines(this.position, this.blockEnd, limit)
      : kernel.indexDocument(this.position, this.blockEnd, limit, this.isLastBlock);
    this.position = kernel.lastStop();
    for (let record = 0; record < count; record++) {
      records[record] = rows[record * rowWords + FAULT] === 0 ? record : this.noteFault(record);
    }
    return count;
  }

  protected onResize(_: number, spareOffset: number): void {
    this.walker.spareOffset = spareOffset;
    this.workspace.kernel.setSpareOffset(spareOffset);
  }

  protected faultAtEnd(): Fault | undefined {
    if (this.brokenBy || !this.workspace.kernel.isInsideArray()) return this.brokenBy;
    return { code, cause: 'the file ends inside an array', at: this.blockEnd - 1, isFatal: true };
  }

  /** Undefined when the block ends too soon to tell. */
  private detectLines(): boolean | undefined {
    const { kernel, bytes } = this.workspace;
    const { isMultiLine } = this.table.syntax;
    kernel.setSpansLines(true);
    const start = kernel.skipSpace(this.position);
    if (start === this.blockEnd) return this.isLastBlock ? true : undefined;
    if (bytes[start] === OPEN_BRACKET) return false;
    if (isMultiLine !== undefined) return !isMultiLine;
    const end = kernel.skipValue(start, 0);
    if (end !== 0) return !bytes.subarray(start, end).some(isLineEnd);
    if (kernel.lastFailure() + LONGEST_TOKEN > this.blockEnd && !this.isLastBlock) return undefined;
    // The first record is broken. A brace alone on its line still shows that the file was pretty-printed.
    return !(bytes[start] === OPEN_BRACE && isLineEnd(bytes[start + 1]));
  }

  /** Returns how the record is to be listed. */
  private noteFault(record: number): number {
    const kind = this.rows[record * this.rowWords + FAULT];
    const at = this.rows[record * this.rowWords + FAULT_AT];
    if (kind === UNKNOWN_KEY || kind === REPEATED_KEY) {
      this.addFault(record, this.keyFault(kind, at));
      return record;
    }
    if (kind === NOT_AN_OBJECT) {
      this.addFault(~record, {
        code,
        cause: `a record must be an object, not ${shorten(this.recordText(record), 30)}`,
      });
    } else {
      this.addFault(~record, this.syntaxFault(kind, at));
    }
    return ~record;
  }

  private keyFault(kind: number, at: number): Fault {
    const key = shorten(this.text(at, this.workspace.kernel.skipValue(at, 0)));
    if (kind === REPEATED_KEY) return { code, at, cause: `the key ${key} appears twice` };
    return { code, at, cause: `the key ${key} is not among the columns`, hint: INFERENCE_HINT, isFatal: true };
  }

  private syntaxFault(kind: number, at: number): Fault {
    const found = /^[^\r\n]*/.exec(this.text(at, Math.min(at + 20, this.blockEnd)))?.[0];
    const problem = found ? `invalid JSON at ${JSON.stringify(found)}` : 'the JSON value is cut short';
    const cause = kind === TOO_DEEP ? 'the JSON value is nested too deeply' : problem;
    if (this.isLines) {
      const hint = "For records that span lines, set multiLine to 'true'. To read on, set mode to 'PERMISSIVE'.";
      return { code, cause, hint };
    }
    this.isLastBlock = true;
    this.brokenBy = { code, cause, at: Math.min(at, this.blockEnd - 1), isFatal: true };
    return this.brokenBy;
  }
}
