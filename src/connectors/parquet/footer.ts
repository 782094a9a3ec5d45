// Reads a file's footer: its schema, and where each row group's chunks lie.
import { unsupported } from '../../common/errors.js';
import { fileBytes } from '../files/bytes.js';
import { type Bounds, boundsOf, type Writer } from './bounds.js';
import { corrupt, inFile } from './errors.js';
import { FetchedFile, type FileVersion, LocalFile, type OpenFile } from './file.js';
import { type Chunk, type FileField, type LeafNode, leavesOf, PHYSICAL_TYPES } from './layout.js';
import { readSchema } from './schema.js';
import { withSparkMetadata } from './spark-metadata.js';
import { Struct } from './thrift.js';

export interface Footer {
  readonly file: FileVersion;
  readonly fields: readonly FileField[];
  readonly groups: readonly RowGroup[];
}

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly Chunk[];
  /** Beside each chunk. */
  readonly bounds: readonly Bounds[];
}

const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
/** The footer's length, then the magic. */
const TAIL_BYTES = 8;
/** Before 1.2.9, parquet-mr left the header of the dictionary page out of a chunk's length. */
const OMITS_DICTIONARY_HEADER = /^parquet-mr($| version 1\.[0-2]\.)/;

export function readLocalFooter(file: FileVersion): Footer {
  return readFooter(file, () => new LocalFile(file));
}

export async function fetchFooter(file: FileVersion): Promise<Footer> {
  const tail = await fileBytes(file, Math.max(file.size - TAIL_BYTES, 0), TAIL_BYTES);
  const isParquet = tail.toString('latin1', 4) === MAGIC;
  const start = Math.max(file.size - TAIL_BYTES - (isParquet ? Math.max(tail.readInt32LE(0), 0) : 0), 0);
  const spans = [{ start, length: file.size - start }, ...(isParquet ? [] : [{ start: 0, length: MAGIC.length }])];
  const fetched = await FetchedFile.fetch(file, spans);
  return readFooter(file, () => fetched);
}

function readFooter(file: FileVersion, open: () => OpenFile): Footer {
  const { path, size } = file;
  try {
    const metadata = readMetadata(file, open);
    if (metadata.has(8)) throw unsupported('encryption');
    const notes = new Map(metadata.structs(5).map((entry) => [entry.text(1), entry]));
    const fields = withSparkMetadata(readSchema(metadata.structs(2)), (key) => notes.get(key)?.text(2));
    const leaves = fields.flatMap((field) => leavesOf(field.node));
    const writer = { name: metadata.text(6), orders: metadata.structs(7).map((order) => order.choice()) };
    const groups = metadata.structs(4).filter((group) => group.natural(3) > 0);
    // Too low a total is let pass, since an old parquet-rs wrote 0 there.
    const rows = groups.reduce((sum, group) => sum + group.natural(3), 0);
    if (!metadata.has(4) || rows < metadata.natural(3)) throw corrupt('its footer is missing row groups');
    return { file, fields, groups: groups.map((group) => readRowGroup(group, leaves, writer, size)) };
  } catch (error) {
    throw inFile(error, path);
  }
}

function readMetadata(version: FileVersion, open: () => OpenFile): Struct {
  const room = version.size - MAGIC.length - TAIL_BYTES;
  if (room < 0) throw corrupt(version.size === 0 ? 'it is empty' : 'it is too short to be Parquet');
  const file = open();
  try {
    const tail = file.read(version.size - TAIL_BYTES, TAIL_BYTES);
    const magic = tail.toString('latin1', 4);
    if (magic === ENCRYPTED_MAGIC) throw unsupported('encryption');
    if (magic !== MAGIC) {
      const beginsWell = file.read(0, MAGIC.length).toString('latin1') === MAGIC;
      throw corrupt(beginsWell ? 'it has no footer, so it is truncated or still being written' : 'it is not Parquet');
    }
    const length = tail.readInt32LE(0);
    if (length < 0 || length > room) throw corrupt('its footer is longer than the file');
    const parsed = Struct.parse(file.read(version.size - TAIL_BYTES - length, length));
    if (!parsed) throw corrupt('its footer is damaged');
    return parsed.struct;
  } finally {
    file.close();
  }
}

function readRowGroup(group: Struct, leaves: readonly LeafNode[], writer: Writer, fileSize: number): RowGroup {
  const rows = group.natural(3);
  if (rows >= 2 ** 31) throw unsupported(`a row group of ${rows} rows`);
  const columns = group.structs(1);
  if (columns.length !== leaves.length) throw corrupt('a row group does not have the columns of the schema');
  if (columns.some((column) => column.text(1) !== '')) throw unsupported('a column kept in another file');
  const details = columns.map((column) => column.struct(3));
  return {
    rows,
    chunks: leaves.map((leaf) => readChunk(details[leaf.chunk], leaf, rows, writer, fileSize)),
    bounds: leaves.map((leaf) => boundsOf(details[leaf.chunk], leaf, writer)),
  };
}

function readChunk(details: Struct, leaf: LeafNode, rows: number, writer: Writer, fileSize: number): Chunk {
  const entries = details.natural(5);
  const fitsRows = leaf.levels.repetition === 0 ? entries === rows : entries >= rows;
  if (!fitsRows || PHYSICAL_TYPES[details.natural(1)] !== leaf.physical) {
    throw corrupt('a column chunk disagrees with its row group or its schema');
  }
  // Some writers give 0 for a dictionary page that they did not write, or whose place they did not record.
  const dataStart = details.natural(9);
  const dictionaryStart = details.integer(11) ?? 0;
  const start = dictionaryStart > 0 && (dictionaryStart < dataStart || dataStart === 0) ? dictionaryStart : dataStart;
  const length = details.natural(7);
  if (start + length > fileSize) throw corrupt('a column chunk lies outside the file');
  const uncounted = OMITS_DICTIONARY_HEADER.test(writer.name) ? Math.min(100, fileSize - start - length) : 0;
  const uncompressedLength = Math.max(details.integer(6) ?? 0, length);
  return { start, length: length + uncounted, uncompressedLength, codec: details.natural(4), entries };
}
