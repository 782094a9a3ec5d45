// Decodes a page's values into slots of one width, whatever their encoding. Dictionary codes stay packed.
import { isUtf8 } from 'node:buffer';
import { isText } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type { Address, Region } from './arena.js';
import type { Bytes } from './codecs.js';
import { corrupt } from './errors.js';
import type { LeafNode } from './layout.js';

export const Encoding = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  bitPacked: 4,
  deltaBinaryPacked: 5,
  deltaLengthByteArray: 6,
  deltaByteArray: 7,
  rleDictionary: 8,
  byteStreamSplit: 9,
  alp: 10,
} as const;

const HYBRID_STATE_BYTES = 128;

export const tooFewValues = (): SqlError => corrupt('the values of a page are damaged or cut short');

/** A reader of run-length encoded and bit-packed integers, for the kernels that take its state. */
export function openHybrid(region: Region, data: Bytes, bitWidth: number): Address {
  if (bitWidth > 32) throw tooFewValues();
  const state = region.allocate(HYBRID_STATE_BYTES);
  region.arena.kernels.openHybrid(state, data.address, data.length, bitWidth);
  return state;
}

export function after(data: Bytes, skipped: number): Bytes {
  if (skipped > data.length) throw tooFewValues();
  return { address: data.address + skipped, length: data.length - skipped };
}

/** The bytes that follow a length of four bytes. */
export function lengthPrefixed({ arena: { bytes } }: Region, data: Bytes): Bytes {
  const at = data.address;
  const length = bytes[at] + (bytes[at + 1] << 8) + (bytes[at + 2] << 16) + bytes[at + 3] * 2 ** 24;
  if (4 + length > data.length) throw tooFewValues();
  return { address: at + 4, length };
}

/** Returns the address of exactly `count` slots. */
export function decodeSlots(region: Region, leaf: LeafNode, encoding: number, data: Bytes, count: number): Address {
  if (count === 0) return data.address;
  const { physical, width } = leaf;
  const { kernels } = region.arena;
  const isBytes = physical === 'bytes' || physical === 'fixed';

  if (encoding === Encoding.plain) return decodePlain(region, leaf, data, count);
  if (encoding === Encoding.rle && physical === 'boolean') return decodeBooleanRuns(region, data, count);
  if (encoding === Encoding.deltaBinaryPacked && (physical === 'int32' || physical === 'int64')) {
    return decodeDeltas(region, data, count, width).slots;
  }
  if ((encoding === Encoding.deltaLengthByteArray || encoding === Encoding.deltaByteArray) && isBytes) {
    const plain = expandByteArrays(region, data, count, encoding === Encoding.deltaByteArray);
    const spans = findSpans(region, leaf, plain, count);
    return physical === 'bytes' ? spans : packSpans(region, spans, count, width);
  }
  if (encoding === Encoding.byteStreamSplit && physical !== 'bytes' && physical !== 'boolean') {
    if (count * width !== data.length) throw tooFewValues();
    const slots = region.allocate(data.length);
    kernels.joinStreams(data.address, width, count, slots);
    return slots;
  }
  throw unsupported(`${encoding === Encoding.alp ? 'the ALP encoding' : `encoding ${encoding}`} of ${physical} values`);
}

function decodePlain(region: Region, leaf: LeafNode, data: Bytes, count: number): Address {
  if (leaf.physical === 'bytes') return findSpans(region, leaf, data, count);
  if (leaf.physical !== 'boolean') {
    if (count * leaf.width > data.length) throw tooFewValues();
    return data.address;
  }
  if (count > 8 * data.length) throw tooFewValues();
  const slots = region.allocate(count);
  region.arena.kernels.unpackBooleans(data.address, count, slots);
  return slots;
}

function findSpans(region: Region, leaf: LeafNode, data: Bytes, count: number): Address {
  const { arena } = region;
  if (4 * count > data.length) throw tooFewValues();
  const spans = region.allocate(8 * count);
  if (arena.kernels.findSpans(data.address, data.length, count, spans) !== count) throw tooFewValues();
  if (isText(leaf.type) && leaf.conversion === 'none') {
    const end = arena.ints[(spans >> 2) + 2 * count - 1];
    checkUtf8(arena.view(Uint8Array, data.address, end - data.address));
  }
  return spans;
}

export function checkUtf8(bytes: Uint8Array): void {
  if (isUtf8(bytes)) return;
  throw new SqlError(SqlState.characterNotInRepertoire, 'it holds text that is not valid UTF-8', {
    hint: 'Give a schema in which the column is BINARY.',
  });
}

function decodeBooleanRuns(region: Region, data: Bytes, count: number): Address {
  const { arena } = region;
  const state = openHybrid(region, lengthPrefixed(region, data), 1);
  const slots = region.allocate(4 * count);
  if (!arena.kernels.readHybrid(state, 0, count, slots) || !arena.kernels.allBelow(slots, count, 2)) {
    throw tooFewValues();
  }
  const { bytes } = arena;
  for (let index = 0; index < count; index++) bytes[slots + index] = bytes[slots + 4 * index];
  return slots;
}

function decodeDeltas(region: Region, data: Bytes, count: number, width: number): { slots: Address; rest: Bytes } {
  const slots = region.allocate(count * width);
  const end = region.arena.kernels.decodeDeltas(data.address, data.address + data.length, count, width, slots);
  if (end < 0) throw tooFewValues();
  return { slots, rest: after(data, end - data.address) };
}

/** Rewrites either delta encoding of byte arrays as PLAIN. */
function expandByteArrays(region: Region, data: Bytes, count: number, hasPrefixes: boolean): Bytes {
  const { arena } = region;
  const total = (lengths: Address) => arena.view(Uint32Array, lengths, count).reduce((sum, each) => sum + each, 0);
  const prefixes = hasPrefixes ? decodeDeltas(region, data, count, 4) : undefined;
  const { slots: lengths, rest } = decodeDeltas(region, prefixes?.rest ?? data, count, 4);
  const storedBytes = total(lengths);
  if (storedBytes > rest.length) throw tooFewValues();
  const length = 4 * count + storedBytes + (prefixes ? total(prefixes.slots) : 0);
  const address = region.allocate(length);
  if (!prefixes) arena.kernels.splitLengths(lengths, count, rest.address, address);
  else if (!arena.kernels.joinPrefixes(prefixes.slots, lengths, count, rest.address, address)) throw tooFewValues();
  return { address, length };
}

/** Lays byte arrays of one length side by side. */
function packSpans(region: Region, spans: Address, count: number, width: number): Address {
  const slots = region.allocate(count * width);
  const ends = region.arena.view(Int32Array, spans, 2 * count);
  for (let index = 0; index < count; index++) {
    if (ends[2 * index + 1] - ends[2 * index] !== width) throw tooFewValues();
    region.arena.kernels.copyBytes(ends[2 * index], width, slots + index * width);
  }
  return slots;
}
