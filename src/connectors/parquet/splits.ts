// Cuts a table's row groups into the pieces that threads read.
import type { Field, Schema } from '../../columnar/types.js';
import type { ScanRequest, Split, UsedFields } from '../source.js';
import { nextSplitRows } from '../split-size.js';
import { inFile } from './errors.js';
import type { FileVersion } from './file.js';
import type { Footer } from './footer.js';
import type { Chunk, FileNode } from './layout.js';
import { leavesRead, type Projection, project } from './projection.js';
import { groupTestOf } from './pruning.js';

export interface TableFile {
  readonly footer: Footer;
  /** For each of the table's columns. */
  readonly nodes: readonly (FileNode | undefined)[];
}

export interface ParquetSplit extends Split {
  readonly parts: readonly Part[];
}

/** Some rows of one row group. */
export interface Part {
  readonly file: FileVersion;
  /** The request's columns. */
  readonly columns: readonly (Field & { readonly projection: Projection })[];
  /** Those that the columns need, by `LeafNode.chunk`. */
  readonly chunks: Readonly<Record<number, Chunk>>;
  readonly firstRow: number;
  readonly rows: number;
  /** Its share of the chunks, uncompressed. */
  readonly bytes: number;
  readonly endsGroup: boolean;
}

/** Row groups are merged up to this many bytes or groups, and to at least this many rows. */
const MERGED_ROWS = 65536;
const MERGED_BYTES = 32 * 2 ** 20;
const MERGED_PARTS = 64;
/** A larger row group is shared out, though each thread then decodes its dictionaries and one page again. */
const LARGEST_PART_ROWS = 524288;

export function planSplits(files: readonly TableFile[], schema: Schema, request: ScanRequest): ParquetSplit[] {
  const splits: { rows: number; bytes: number; parts: Part[] }[] = [];
  const parts = partsWithinLimit(files, schema, request);
  const total = parts.reduce((rows, part) => rows + part.rows, 0);
  let rest = total;
  let mostRows = 0;
  for (const part of parts) {
    const last = splits.at(-1);
    const fits = last && last.rows + part.rows <= mostRows && last.bytes + part.bytes <= MERGED_BYTES;
    if (fits && last.parts.length < MERGED_PARTS) {
      last.rows += part.rows;
      last.bytes += part.bytes;
      last.parts.push(part);
    } else {
      splits.push({ rows: part.rows, bytes: part.bytes, parts: [part] });
      // All that a remote split needs is fetched at once.
      mostRows = part.file.access ? MERGED_ROWS : nextSplitRows(rest, total, MERGED_ROWS);
    }
    rest -= part.rows;
  }
  return splits;
}

function partsWithinLimit(files: readonly TableFile[], schema: Schema, request: ScanRequest): Part[] {
  const parts: Part[] = [];
  let rowsLeft = request.limit ?? Number.POSITIVE_INFINITY;
  for (const part of partsOf(files, schema, request)) {
    parts.push(part);
    // No filter is exact here, so a limit comes without filters, and every row counts toward it.
    rowsLeft -= part.rows;
    if (rowsLeft <= 0 && request.filters.length === 0) break;
  }
  return parts;
}

function* partsOf(files: readonly TableFile[], schema: Schema, request: ScanRequest): Generator<Part> {
  const mayPass = groupTestOf({ kind: 'and', operands: request.filters }, schema);
  for (const { footer, nodes } of files) {
    const { file } = footer;
    const columns = request.columns.map((index, position) =>
      projectColumn(schema[index], nodes[index], request.fields?.[position] ?? 'all', file),
    );
    const leaves = columns.flatMap((column) => leavesRead(column.projection));
    // To find a row of a repeated leaf, all the pages before it must be decoded. A remote chunk is fetched whole.
    const canCut = !file.access && leaves.length > 0 && leaves.every((leaf) => leaf.levels.repetition === 0);
    for (const group of footer.groups) {
      if (!mayPass(group, nodes)) continue;
      const chunks = Object.fromEntries(leaves.map(({ chunk }) => [chunk, group.chunks[chunk]]));
      const groupBytes = leaves.reduce((sum, { chunk }) => sum + chunks[chunk].uncompressedLength, 0);
      const partRows = canCut ? Math.ceil(group.rows / Math.ceil(group.rows / LARGEST_PART_ROWS)) : group.rows;
      for (let firstRow = 0; firstRow < group.rows; firstRow += partRows) {
        const rows = Math.min(partRows, group.rows - firstRow);
        const bytes = (groupBytes * rows) / group.rows;
        yield { file, columns, chunks, firstRow, rows, bytes, endsGroup: firstRow + rows === group.rows };
      }
    }
  }
}

function projectColumn(
  field: Field,
  node: FileNode | undefined,
  used: UsedFields,
  file: FileVersion,
): Part['columns'][number] {
  try {
    return { ...field, projection: project(node, field.type, used) };
  } catch (error) {
    throw inFile(error, file.path, field.name);
  }
}
