import { readFileSync } from 'node:fs';

const PAGE_BYTES = 65536;
const MAX_PAGES = 32768;
const modules = new Map<string, WebAssembly.Module>();

/** One instance of kernels/NAME.ts, with a memory of its own. Views of that memory stay valid when it grows. */
export class Kernel<Exports> {
  readonly exports: Exports;
  private readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });

  constructor(name: string) {
    let module = modules.get(name);
    if (!module) {
      module = new WebAssembly.Module(readFileSync(new URL(`../kernels/${name}.wasm`, import.meta.url)));
      modules.set(name, module);
    }
    this.exports = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports as Exports;
  }

  /** The memory, grown if need be to at least this size. Its first page is the kernel's own static data. */
  reserve(byteLength: number): ArrayBufferLike {
    const missing = byteLength - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    return this.memory.buffer;
  }
}
