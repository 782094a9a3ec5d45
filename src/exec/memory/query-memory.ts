import { serialize } from 'node:v8';
import { threadId } from 'node:worker_threads';
import { allocateArray } from '../../columnar/allocator.js';
import { type Batch, sizeOfBatch } from '../../columnar/column.js';
import { concatBatches, sliceBatch } from '../../columnar/take.js';
import type { DataType } from '../../columnar/types.js';
import { type MemoryBudget, mayKeepRows } from './budget.js';
import type { Piece } from './piece.js';
import { Arena, type BufferPool } from './pool.js';
import { SpillFile } from './spill.js';

export interface Leased<T> {
  readonly value: T;
  /** Absent if none of the pool's memory is under the value. */
  readonly lease?: string;
}

/** Fewer bytes than this are not worth a file. */
const SMALLEST_SPILL = 4096;
const FEW_OBJECTS = 64;

/** All that one query holds on one thread. */
export class QueryMemory {
  readonly budget: MemoryBudget;
  private readonly arenas = new Set<Arena>();
  private readonly leases = new Map<string, Arena>();
  private readonly spill: SpillFile;
  private nextLease = 0;

  constructor(
    private readonly pool: BufferPool,
    spillFolder: string,
  ) {
    this.budget = pool.budget;
    this.spill = new SpillFile(spillFolder);
  }

  get hasSpilled(): boolean {
    return this.spill.isUsed;
  }

  /** Whatever is not released from it before, goes when the query ends. */
  createArena(): Arena {
    const arena = new Arena(this.pool);
    this.arenas.add(arena);
    return arena;
  }

  withScratch<T>(work: (scratch: Arena) => T): T {
    const scratch = this.createArena();
    const result = work(scratch);
    this.dispose(scratch);
    return result;
  }

  /** Makes something for other threads to read, which lasts until its lease is released. */
  lease<T>(create: (arena: Arena) => T): Leased<T> {
    const arena = this.createArena();
    const value = create(arena);
    if (arena.bytes === 0) {
      this.dispose(arena);
      return { value };
    }
    return { value, lease: this.leaseOf(arena) };
  }

  /** From now on, the arena goes when the lease is released. */
  leaseOf(arena: Arena): string {
    const lease = `${threadId}.${this.nextLease++}`;
    this.leases.set(lease, arena);
    return lease;
  }

  /** Copies rows out for a later stage: to memory if there is room, and else to disk. `bounds` marks partitions. */
  keep(batch: Batch, types: readonly DataType[], bounds?: Int32Array): Piece[] {
    const bytes = sizeOfBatch(batch);
    const edges = bounds ?? [0, batch.length];
    const parts = Array.from({ length: edges.length - 1 }, (_, index) => {
      const [from, to] = [edges[index], edges[index + 1]];
      return { from, to, bytes: (bytes * (to - from)) / batch.length, partition: bounds && index };
    }).filter(({ from, to }) => from < to);
    const fits = bytes < SMALLEST_SPILL || mayKeepRows(this.budget, bytes);
    const hasObjects = batch.length > FEW_OBJECTS && types.some((type) => type.kind === 'opaque');
    if (fits && !hasObjects) {
      const { value, lease } = this.lease((arena) => concatBatches([batch], types, arena));
      return parts.map((part) => ({ ...part, batch: value, lease }));
    }
    return parts.map((part) => {
      const packed = serialize(concatBatches([sliceBatch(batch, types, part.from, part.to)], types));
      const piece = { ...part, from: 0, to: part.to - part.from, bytes: packed.length };
      if (!fits) return { ...piece, batch: this.spill.append(packed) };
      const { value, lease } = this.lease((arena) => allocateArray<Uint8Array>(Uint8Array, packed.length, arena));
      value.set(packed);
      return { ...piece, batch: { packed: value }, lease };
    });
  }

  /** Leases of other threads are passed over. */
  release(leases: readonly string[]): void {
    for (const lease of leases) {
      const arena = this.leases.get(lease);
      if (arena) this.dispose(arena);
      this.leases.delete(lease);
    }
    this.pool.trimIfAsked();
  }

  dispose(arena: Arena): void {
    arena.releaseAll();
    this.arenas.delete(arena);
  }

  close(): void {
    for (const arena of this.arenas) this.dispose(arena);
    this.spill.close();
  }
}
