// Streams the row elements of a file. The parser knows no external entities, so it never fetches anything.
import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { type SqlError, SqlState, unsupported } from '../../common/errors.js';
import { fileBytes } from '../files/bytes.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { errorAt, notUtf8 } from '../text/errors.js';
import { openInput } from '../text/input.js';
import { encodingNamed } from '../text/settings.js';
import type { TextTable } from '../text/table.js';
import type { Element, XmlSyntax } from './element.js';

export type XmlTable = TextTable<XmlSyntax>;

export interface XmlRow extends Element {
  readonly line: number;
}

/** The rows that end in some bytes of the text. */
interface Stretch {
  readonly rows: readonly XmlRow[];
  readonly bytes: number;
}

const CHUNK_BYTES = 128 * 1024;
const PROLOG_BYTES = 256;
const MAX_DEPTH = 200;
/** A row's tree takes many times the room of its text. */
const MAX_ROW_BYTES = 32 * 1024 * 1024;

export async function* stretchesOf(table: XmlTable, file: ListedFile): AsyncGenerator<Stretch> {
  if (file.size === 0) return;
  const input = await openInput(file, table.settings.encoding ?? (await declaredEncoding(file)));
  const collector = new RowCollector(table.syntax, file.path);
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const chunk = new Uint8Array(CHUNK_BYTES);
  try {
    for (let isLast = false; !isLast; ) {
      const bytes = await input.read(chunk);
      isLast = bytes < chunk.length;
      yield { rows: collector.feed(decoder.decode(chunk.subarray(0, bytes), { stream: !isLast }), isLast), bytes };
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw notUtf8(file.path);
  } finally {
    input.close?.();
  }
}

async function declaredEncoding(file: ListedFile): Promise<string | undefined> {
  const prolog = (await fileBytes(file, 0, PROLOG_BYTES)).toString('latin1');
  const label = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(prolog)?.[1];
  // A prolog that can be read as ASCII is not in UTF-16, whatever it says.
  if (label === undefined || /^utf-?16/i.test(label)) return undefined;
  const encoding = encodingNamed(label);
  if (encoding) return encoding;
  throw unsupported(`the encoding ${label}, as in "${file.path}",`);
}

class RowCollector {
  private readonly parser = new SaxesParser({ xmlns: false });
  private finished: XmlRow[] = [];
  /** The row that has not ended yet, then its descendants that have not. */
  private readonly open: Element[] = [];
  /** How many elements enclose the rows at this point. */
  private depth = 0;
  private rowStart = 0;
  private firstRowName: string | undefined;

  constructor(
    private readonly syntax: XmlSyntax,
    private readonly path: string,
  ) {
    this.parser.on('opentag', (tag) => this.start(tag));
    this.parser.on('closetag', () => this.end());
    this.parser.on('text', (text) => this.addText(text));
    this.parser.on('cdata', (text) => this.addText(text));
    this.parser.on('error', ({ message }) => {
      throw this.error(SqlState.invalidXmlDocument, message.replace(/^\d+:\d+: |\.$/g, ''));
    });
  }

  /** Returns the rows that end in the text. */
  feed(text: string, isLast: boolean): XmlRow[] {
    this.finished = [];
    this.parser.write(text);
    if (this.open.length > 0 && this.parser.position - this.rowStart > MAX_ROW_BYTES) {
      throw this.error(SqlState.programLimitExceeded, 'a row is longer than 32 MB', 'Set rowTag to a smaller element.');
    }
    if (isLast) this.parser.close();
    return this.finished;
  }

  private start({ name, attributes }: SaxesTagPlain): void {
    const parent = this.open.at(-1);
    if (parent) {
      if (this.open.length > MAX_DEPTH) throw this.error(SqlState.programLimitExceeded, 'a row is nested too deeply');
      const element = { name, attributes, content: [] };
      parent.content.push(element);
      this.open.push(element);
    } else if (this.isRow(name)) {
      const row: XmlRow = { name, attributes, content: [], line: this.parser.line };
      this.rowStart = this.parser.position;
      this.open.push(row);
    } else {
      this.depth++;
    }
  }

  private end(): void {
    const element = this.open.pop();
    if (!element) this.depth--;
    else if (this.open.length === 0) this.finished.push(element as XmlRow);
  }

  /** Comments and CDATA sections do not part a run of text. */
  private addText(text: string): void {
    const content = this.open.at(-1)?.content;
    if (typeof content?.at(-1) === 'string') content[content.length - 1] += text;
    else content?.push(text);
  }

  private isRow(name: string): boolean {
    const { rowTag, ignoresNamespaces } = this.syntax;
    if (rowTag !== undefined) return name === rowTag || (ignoresNamespaces && name.endsWith(`:${rowTag}`));
    if (this.depth !== 1) return false;
    this.firstRowName ??= name;
    if (name === this.firstRowName) return true;
    const cause = `the root has both <${this.firstRowName}> and <${name}>`;
    throw this.error(SqlState.badFileFormat, cause, `Name the rows, as in OPTIONS (rowTag '${name}').`);
  }

  private error(code: string, cause: string, hint?: string): SqlError {
    return errorAt(this.path, this.parser.line, code, cause, hint);
  }
}
