// node:zlib, loaded on first use, since most scans never need it.
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';

/** Node has crc32 from 20.15 on. */
type NodeZlib = Omit<typeof Zlib, 'crc32'> & { crc32?: typeof Zlib.crc32 };

let loaded: NodeZlib | undefined;

export function zlib(): NodeZlib {
  loaded ??= createRequire(import.meta.url)('node:zlib') as NodeZlib;
  return loaded;
}

/** As a signed integer. */
export function crc32(bytes: Uint8Array): number {
  const { crc32: native, gzipSync } = zlib();
  if (native) return native(bytes) | 0;
  // A gzip stream ends with the same checksum, then the length.
  const stored = gzipSync(bytes, { level: 0 });
  return stored.readInt32LE(stored.length - 8);
}
