import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlState } from '../../common/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { CellArrays } from '../text/cells.js';
import type { Decoder } from '../text/decoder.js';
import { INFERENCE_HINT, shorten } from '../text/errors.js';
import { ChunkInput, type Input } from '../text/input.js';
import { isLineEnd } from '../text/lines.js';
import { type Fault, Scanner, type ScanWindow } from '../text/scanner.js';
import type { ByteRange } from '../text/table.js';
import { strictChunks } from './lenient.js';
import { nestedDecoder } from './nested.js';
import { type JsonKernel, type JsonSyntax, type JsonTable, OPEN_BRACE, OPEN_BRACKET } from './syntax.js';
import { END, FAULT, FAULT_AT, START, ValueTable } from './value-table.js';
import { ignoresCase, jsonReader } from './values.js';
import { JsonWalker } from './walker.js';

const NOT_AN_OBJECT = 2;
const UNKNOWN_KEY = 3;
const REPEATED_KEY = 4;
const TOO_DEEP = 5;

/** By how the text starts at which the syntax breaks. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^\/[/*]/, "To allow comments, set allowComments to 'true'."],
  [/^'/, "To allow single quotes, set allowSingleQuotes to 'true'."],
  [/^[}\]]/, 'Perhaps a comma follows the last value.'],
];
const LINES_HINT = "For records that span lines, set multiLine to 'true'. To read on, set mode to 'PERMISSIVE'.";

const LONGEST_TOKEN = 9;
const code = SqlState.invalidTextRepresentation;

/** A record is known by its row in the kernel's table. */
export class JsonScanner extends Scanner<JsonKernel, JsonSyntax> {
  readonly walker: JsonWalker;
  /** Whether each line is a record. Otherwise the file is a document: arrays of records, or records that span lines. */
  isLines = true;
  protected readonly maxRecordBytes = 256 * 1024 * 1024;
  private readonly rows: ValueTable;
  /** Nothing shows where a document's next record starts, so bad syntax ends it. */
  private brokenBy: Fault | undefined;

  constructor(table: JsonTable, file: ListedFile, window: ScanWindow) {
    super('json', table, file, window);
    const { workspace } = this;
    const names = table.fields.map((field) => field.name);
    this.walker = new JsonWalker(workspace);
    this.rows = new ValueTable(workspace, names, this.records.length);
    workspace.kernel.startFile(table.isInferred, ignoresCase(table));
  }

  override async start(): Promise<void> {
    await super.start();
    let isLines = this.window.range ? true : this.detectLines();
    for (; isLines === undefined; isLines = this.detectLines()) await this.refill();
    this.isLines = isLines;
    this.workspace.kernel.setSpansLines(!isLines);
  }

  override decoderOf(field: number): Decoder {
    return nestedDecoder(this, field, super.decoderOf(field));
  }

  gather(field: number, type: DataType, count: number, cells: CellArrays): number {
    return this.rows.gather(field, type, count, cells, this.records);
  }

  valueReader(field: number): (record: number) => Value {
    const read = jsonReader(this.table.fields[field].type, this.table, this.walker);
    return (record) => this.rows.readValue(record, field, read);
  }

  spanOf(record: number): ByteRange {
    return { start: this.rows.word(record, START), end: this.rows.word(record, END) };
  }

  protected override async openText(range?: ByteRange): Promise<Input> {
    const { leniencies } = this.table.syntax;
    const input = await super.openText(range);
    return leniencies.length === 0 ? input : new ChunkInput(strictChunks(input, leniencies, this.file.path));
  }

  protected takeRecords(limit: number): number {
    if (this.brokenBy) return 0;
    const { kernel } = this.workspace;
    const { records, rows } = this;
    rows.select();
    const count = this.isLines
      ? kernel.indexLines(this.position, this.blockEnd, limit)
      : kernel.indexDocument(this.position, this.blockEnd, limit, this.isLastBlock);
    this.position = kernel.lastStop();
    for (let record = 0; record < count; record++) {
      records[record] = rows.word(record, FAULT) === 0 ? record : this.noteFault(record);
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
    const kind = this.rows.word(record, FAULT);
    const at = this.rows.word(record, FAULT_AT);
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
    const hint = HINTS.find(([start]) => start.test(found ?? ''))?.[1];
    if (this.isLines) return { code, cause, hint: hint ?? LINES_HINT };
    this.isLastBlock = true;
    this.brokenBy = { code, cause, hint, at: Math.min(at, this.blockEnd - 1), isFatal: true };
    return this.brokenBy;
  }
}
