import { decodeUtf8 } from '../../columnar/utf8.js';
import type { Workspace } from '../workspace.js';
import { COMMA, type JsonKernel, OPEN_BRACE, OPEN_BRACKET, QUOTE } from './syntax.js';

export type JsonSort = 'null' | 'boolean' | 'number' | 'string' | 'array' | 'object';

const SORTS = Array.from({ length: 256 }, (): JsonSort => 'number');
SORTS[QUOTE] = 'string';
SORTS[OPEN_BRACKET] = 'array';
SORTS[OPEN_BRACE] = 'object';
SORTS['n'.charCodeAt(0)] = 'null';
SORTS['t'.charCodeAt(0)] = 'boolean';
SORTS['f'.charCodeAt(0)] = 'boolean';

/** Reads values where they lie in a block. The kernel has checked their syntax. */
export class JsonWalker {
  spareOffset = 0;

  constructor(private readonly workspace: Workspace<JsonKernel>) {}

  sortAt(start: number): JsonSort {
    return SORTS[this.workspace.bytes[start]];
  }

  /** The value as it is written. */
  source(start: number, end: number): string {
    return decodeUtf8(this.workspace.bytes, start, end);
  }

  /** A string's text, or any other value as it is written. */
  text(start: number, end: number): string {
    if (this.workspace.bytes[start] !== QUOTE) return this.source(start, end);
    const text = this.source(start + 1, end - 1);
    if (!text.includes('\\')) return text;
    return this.source(start + 1 + this.spareOffset, this.workspace.kernel.unescapeInSpare(start, end));
  }

  forEachElement(start: number, end: number, visit: (start: number, end: number) => void): void {
    const { kernel } = this.workspace;
    for (let at = kernel.skipSpace(start + 1); at < end - 1; ) {
      const valueEnd = kernel.skipValue(at, 0);
      visit(at, valueEnd);
      at = this.nextItem(valueEnd);
    }
  }

  forEachMember(start: number, end: number, visit: (key: string, start: number, end: number) => void): void {
    const { kernel, bytes } = this.workspace;
    // A record's span has the spaces that follow it on its line.
    for (let at = kernel.skipSpace(start + 1); at < end && bytes[at] === QUOTE; ) {
      const keyEnd = kernel.skipValue(at, 0);
      const valueStart = kernel.skipColon(keyEnd);
      const valueEnd = kernel.skipValue(valueStart, 0);
      visit(this.text(at, keyEnd), valueStart, valueEnd);
      at = this.nextItem(valueEnd);
    }
  }

  private nextItem(from: number): number {
    const { kernel, bytes } = this.workspace;
    if (bytes[from] === COMMA && bytes[from + 1] > 32) return from + 1;
    const at = kernel.skipSpace(from);
    return bytes[at] === COMMA ? kernel.skipSpace(at + 1) : at;
  }
}
