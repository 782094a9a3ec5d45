// Fetches the buffers of a message, for the columns that are wanted.
import type { DataType as Arrow } from 'apache-arrow/type';
import { decompressLz4 } from '../codecs/lz4.js';
import { decompressZstd } from '../codecs/zstd.js';
import { fileBytes } from '../files/bytes.js';
import { corrupt } from '../files/errors.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { bufferCountOf, isView, type StoredArray } from './arrays.js';
import type { Body } from './metadata.js';

interface Region {
  readonly offset: number;
  readonly length: number;
}

/** An array whose buffers are not fetched yet. */
export interface ArrayLayout extends Pick<StoredArray, 'length' | 'nullCount'> {
  readonly regions: readonly Region[];
  readonly children: readonly ArrayLayout[];
}

const LZ4_FRAME = 0;
const NOT_COMPRESSED = -1n;
const MAX_BUFFER_BYTES = 2 ** 31;

/** A message lists the nodes and the buffers of all its arrays in one sequence each, depth first. */
export function layoutsOf(types: readonly Arrow[], { layout, length: bodyLength }: Body): ArrayLayout[] {
  const { nodes, buffers, variadicBufferCounts } = layout;
  let [nextNode, nextBuffer, nextView] = [0, 0, 0];
  const layoutOf = (type: Arrow): ArrayLayout => {
    const node = nodes.at(nextNode++);
    const count = bufferCountOf(type) + (isView(type) ? variadicBufferCounts[nextView++] : 0);
    const regions = buffers.slice(nextBuffer, nextBuffer + count);
    nextBuffer += count;
    const isInside = ({ offset, length }: Region): boolean =>
      offset >= 0 && length >= 0 && offset + length <= bodyLength;
    if (!node || node.length < 0 || regions.length !== count || !regions.every(isInside)) throw mismatch();
    const children = 'dictionary' in type ? [] : (type.children ?? []).map((child) => layoutOf(child.type));
    return { length: node.length, nullCount: node.nullCount, regions, children };
  };
  const layouts = types.map(layoutOf);
  if (nextBuffer !== buffers.length || layouts.some(({ length }) => length !== layout.length)) throw mismatch();
  return layouts;
}

function mismatch(): Error {
  return corrupt('a message disagrees with the schema');
}

/** The buffers of one column lie together, so they take one read. */
export async function loadArray(file: ListedFile, body: Body, top: ArrayLayout): Promise<StoredArray> {
  const regions = regionsOf(top).filter(({ length }) => length > 0);
  const start = regions.reduce((least, { offset }) => Math.min(least, offset), body.length);
  const end = regions.reduce((most, { offset, length }) => Math.max(most, offset + length), start);
  const bytes = await fileBytes(file, body.start + start, end - start);
  const load = async (layout: ArrayLayout): Promise<StoredArray> => {
    const buffers: Buffer[] = [];
    for (const { offset, length } of layout.regions) {
      buffers.push(await decompress(bytes.subarray(offset - start, offset - start + length), body));
    }
    return { ...layout, buffers, children: await Promise.all(layout.children.map(load)) };
  };
  return load(top);
}

function regionsOf({ regions, children }: ArrayLayout): Region[] {
  return [...regions, ...children.flatMap(regionsOf)];
}

/** A compressed buffer starts with its length. */
async function decompress(stored: Buffer, { layout: { compression } }: Body): Promise<Buffer> {
  if (!compression || stored.length === 0) return stored;
  const length = stored.length < 8 ? undefined : stored.readBigInt64LE();
  const input = stored.subarray(8);
  if (length === NOT_COMPRESSED) return input;
  if (length === undefined || length < 0 || length > MAX_BUFFER_BYTES) throw corrupt('a compressed buffer is damaged');
  return (compression.type === LZ4_FRAME ? decompressLz4 : decompressZstd)(input, Number(length));
}
