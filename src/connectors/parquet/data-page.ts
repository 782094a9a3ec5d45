// Opens a data page: its levels unpacked, and its values ready to be taken by position.
import { unsupported } from '../../common/errors.js';
import type { Address, Region } from './arena.js';
import type { Bytes } from './codecs.js';
import { after, decodeSlots, Encoding, lengthPrefixed, openHybrid, tooFewValues } from './encodings.js';
import { corrupt } from './errors.js';
import type { LeafNode } from './layout.js';
import type { PageHeader } from './pages.js';

export interface DataPage {
  /** In place of `definitions`, where a level is one bit. null if every entry has a value. */
  readonly presence: Presence | null;
  /** A level for each entry. null if every entry of a leaf that does not repeat has a value. */
  readonly definitions: Int32Array | null;
  /** null if the leaf does not repeat. */
  readonly repetitions: Int32Array | null;
  /** With `definitions`: how many values come before each entry, and before the page's end. */
  readonly ranks: Int32Array | null;
  /** Whether `values` is a hybrid reader of dictionary codes. Otherwise it is slots. */
  readonly isCoded: boolean;
  readonly values: Address;
}

interface Presence {
  readonly bitmap: Address;
  /** How many values come before each word of the bitmap. */
  readonly ranks: Address;
}

interface LevelData {
  readonly data: Bytes;
  readonly encoding: number;
  readonly greatest: number;
}

const bitWidthOf = (greatest: number): number => 32 - Math.clz32(greatest);

export const hasOneBitLevels = ({ levels }: LeafNode): boolean => levels.defined === 1 && levels.repetition === 0;

export function openDataPage(region: Region, leaf: LeafNode, header: PageHeader, body: Bytes): DataPage {
  const { entries, details, encoding } = header;
  let rest = body;
  function cutLevels(greatest: number, encodingField: number, lengthFieldV2: number): LevelData | undefined {
    const isV2 = header.kind === 'dataV2';
    if (!isV2 && greatest === 0) return undefined;
    const encoding = isV2 ? Encoding.rle : details.natural(encodingField);
    let data: Bytes;
    if (isV2) data = { address: rest.address, length: details.natural(lengthFieldV2) };
    else if (encoding === Encoding.rle) data = lengthPrefixed(region, rest);
    else data = { address: rest.address, length: Math.ceil((entries * bitWidthOf(greatest)) / 8) };
    rest = after(rest, data.address + data.length - rest.address);
    return greatest === 0 ? undefined : { data, encoding, greatest };
  }
  const repetitionData = cutLevels(leaf.levels.repetition, 4, 6);
  const definitionData = cutLevels(leaf.levels.defined, 3, 5);

  const needsLevels = definitionData && (repetitionData || !isAllGreatest(region, definitionData, entries));
  const repetitions = repetitionData ? unpackLevels(region, repetitionData, entries) : null;
  const presence = needsLevels && hasOneBitLevels(leaf) ? unpackPresence(region, definitionData, entries) : null;
  const definitions = needsLevels && !presence ? unpackLevels(region, definitionData, entries) : null;
  const ranks = definitions && rankValues(region, definitions, leaf.levels.defined);
  const count = presence
    ? region.arena.kernels.rankOf(presence.bitmap, presence.ranks, entries)
    : (ranks?.[entries] ?? entries);

  const isCoded = count > 0 && (encoding === Encoding.rleDictionary || encoding === Encoding.plainDictionary);
  const values = isCoded
    ? openHybrid(region, after(rest, 1), region.arena.bytes[rest.address])
    : decodeSlots(region, leaf, encoding, rest, count);
  return { presence, definitions, repetitions, ranks, isCoded, values };
}

function isAllGreatest(region: Region, { data, encoding, greatest }: LevelData, entries: number): boolean {
  if (encoding !== Encoding.rle) return false;
  return region.arena.kernels.repeatsValue(openHybrid(region, data, bitWidthOf(greatest)), entries, greatest) === 1;
}

function unpackPresence(region: Region, levels: LevelData, entries: number): Presence {
  const { kernels } = region.arena;
  const bytes = 4 * ((entries >>> 5) + 1);
  const [bitmap, ranks] = [region.allocate(bytes), region.allocate(bytes)];
  const isRead =
    levels.encoding === Encoding.rle && kernels.readHybridBits(openHybrid(region, levels.data, 1), entries, bitmap);
  // The general way knows the other encoding, and can say what is wrong with damaged levels.
  if (!isRead) kernels.markDefined(unpackLevels(region, levels, entries).byteOffset, entries, 1, bitmap);
  kernels.rankWords(bitmap, entries, ranks);
  return { bitmap, ranks };
}

function unpackLevels(region: Region, { data, encoding, greatest }: LevelData, entries: number): Int32Array {
  const { arena } = region;
  const width = bitWidthOf(greatest);
  const address = region.allocate(4 * entries);
  const levels = arena.view(Int32Array, address, entries);
  if (encoding === Encoding.bitPacked) unpackFromHighBit(arena.bytes.subarray(data.address), width, levels);
  else if (encoding !== Encoding.rle) throw unsupported(`encoding ${encoding} of levels`);
  else if (!arena.kernels.readHybrid(openHybrid(region, data, width), 0, entries, address)) throw tooFewValues();
  if (!arena.kernels.allBelow(address, entries, greatest + 1)) throw corrupt('a level is deeper than the schema');
  return levels;
}

/** The deprecated BIT_PACKED encoding fills each byte from its most significant bit. */
function unpackFromHighBit(bytes: Uint8Array, width: number, levels: Int32Array): void {
  for (let index = 0, bit = 0; index < levels.length; index++) {
    let level = 0;
    for (const end = bit + width; bit < end; bit++) level = (level << 1) | ((bytes[bit >>> 3] >> (7 - (bit & 7))) & 1);
    levels[index] = level;
  }
}

function rankValues(region: Region, definitions: Int32Array, defined: number): Int32Array {
  const entries = definitions.length;
  const ranks = region.arena.view(Int32Array, region.allocate(4 * (entries + 1)), entries + 1);
  region.arena.kernels.rankValues(definitions.byteOffset, entries, defined, ranks.byteOffset);
  return ranks;
}
