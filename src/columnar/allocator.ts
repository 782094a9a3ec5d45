import { copyArray } from './bytes.js';

/** Where a column's buffers come from. A buffer may be larger than asked for, and may hold old bytes. */
export interface Allocator {
  allocate(byteLength: number): ArrayBufferLike;
  /** Hands back a buffer that nothing reads any more. */
  release(buffer: ArrayBufferLike): void;
}

/** Ordinary garbage-collected buffers, which are copied when sent to another thread. */
export const heapAllocator: Allocator = {
  allocate: (byteLength) => new ArrayBuffer(byteLength),
  release: () => {},
};

/** For data that outlives a query and that every thread reads, such as a cached table. */
export const sharedAllocator: Allocator = {
  allocate: (byteLength) => new SharedArrayBuffer(byteLength),
  release: () => {},
};

export type NumberArray = Uint8Array | Int32Array | Float64Array;

export interface ArrayClass<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

export function allocateArray<T>(arrayClass: ArrayClass<T>, length: number, allocator: Allocator): T {
  return new arrayClass(allocator.allocate(length * arrayClass.BYTES_PER_ELEMENT), 0, length);
}

/** Filling shared memory is far quicker through a Buffer. */
export function allocateMinusOnes(length: number, allocator: Allocator): Int32Array {
  const array = allocateArray<Int32Array>(Int32Array, length, allocator);
  Buffer.from(array.buffer, 0, array.byteLength).fill(0xff);
  return array;
}

/** A longer copy of an array, which is released. */
export function growArray<T extends NumberArray>(array: T, length: number, allocator: Allocator): T {
  const grown = allocateArray(array.constructor as ArrayClass<T>, length, allocator);
  copyArray(array, grown);
  allocator.release(array.buffer);
  return grown;
}
