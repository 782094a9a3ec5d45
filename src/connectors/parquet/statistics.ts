// Estimates for the optimizer, from footers and from the header of one dictionary page for each local column.
import { type DataType, isFloating, type Schema } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { ColumnStatistics, TableStatistics } from '../source.js';
import type { Bound, Bounds } from './bounds.js';
import { inFile } from './errors.js';
import { type FileVersion, LocalFile } from './file.js';
import type { RowGroup } from './footer.js';
import type { Chunk } from './layout.js';
import { pageHeaderOf, USUAL_HEADER_BYTES } from './pages.js';
import { boundsIn } from './pruning.js';
import type { TableFile } from './splits.js';
import { Struct } from './thrift.js';

/** Writers stop adding to a dictionary at about 1 MB, so one this large may have missed values. */
const FULL_DICTIONARY_BYTES = 1_000_000;

interface Piece {
  readonly file: TableFile;
  readonly group: RowGroup;
}

export function statisticsOf(files: readonly TableFile[], schema: Schema): TableStatistics {
  const pieces = files.flatMap((file) => file.footer.groups.map((group) => ({ file, group })));
  const rows = pieces.reduce((sum, { group }) => sum + group.rows, 0);
  return { rows, columns: schema.map(({ type }, column) => (rows > 0 ? estimate(pieces, rows, column, type) : {})) };
}

function estimate(pieces: readonly Piece[], rows: number, column: number, type: DataType): ColumnStatistics {
  let min: Bound | undefined;
  let max: Bound | undefined;
  let nulls: number | undefined = 0;
  let isBounded = true;
  let ascends = pieces.length > 1;
  let largest = 0;
  const allBounds = pieces.map(({ file, group }) => boundsIn(group, file.nodes[column], type));
  for (const [index, bounds] of allBounds.entries()) {
    const groupRows = pieces[index].group.rows;
    nulls = nulls === undefined || bounds.nulls === undefined ? undefined : nulls + bounds.nulls;
    if (groupRows > pieces[largest].group.rows) largest = index;
    if (bounds.min === undefined || bounds.max === undefined) {
      isBounded &&= bounds.nulls === groupRows;
      continue;
    }
    if (max !== undefined && bounds.min < max) ascends = false;
    if (min === undefined || bounds.min < min) min = bounds.min;
    if (max === undefined || bounds.max > max) max = bounds.max;
  }
  if (!isBounded) [min, max] = [undefined, undefined];

  const valueShare = 1 - (nulls ?? 0) / rows;
  const sample = pieces[largest];
  const seen = distinctIn(sample, column, allBounds[largest]);
  const limits = [
    isBounded && ascends && seen
      ? (seen * rows) / sample.group.rows
      : populationOf(seen, sample.group.rows * valueShare),
    typeof min === 'string' || isFloating(type) ? undefined : Number(max) - Number(min) + 1,
  ].filter((limit): limit is number => limit !== undefined && !Number.isNaN(limit));
  if (seen !== undefined && pieces.length === 1) limits.push(seen);
  return {
    min: toValue(min, type),
    max: toValue(max, type),
    distinct: limits.length > 0 ? Math.max(1, Math.round(Math.min(rows * valueShare, ...limits))) : undefined,
    nullShare: nulls === undefined ? undefined : nulls / rows,
  };
}

function toValue(bound: Bound | undefined, type: DataType): Value | undefined {
  if (bound === undefined) return undefined;
  if (typeof bound !== 'string') return type.kind === 'boolean' ? bound !== 0 : bound;
  const bytes = Buffer.from(bound, 'latin1');
  return type.kind === 'binary' ? new Uint8Array(bytes) : bytes.toString();
}

/** How many equally likely values there are, if this many draws found `seen` of them. */
function populationOf(seen: number | undefined, draws: number): number | undefined {
  if (seen === undefined) return undefined;
  if (seen >= draws) return Number.POSITIVE_INFINITY;
  let [low, high] = [seen, draws * draws];
  while (high > low * 1.001 && low > 0) {
    const middle = Math.sqrt(low * high);
    if (-middle * Math.expm1(-draws / middle) < seen) low = middle;
    else high = middle;
  }
  return low;
}

function distinctIn({ file, group }: Piece, column: number, bounds: Bounds): number | undefined {
  const node = file.nodes[column];
  if (node?.kind !== 'leaf') return undefined;
  const chunk = group.chunks[node.chunk];
  if (!dictionarySizes.has(chunk) && !bounds.distinct && !file.footer.file.access) {
    dictionarySizes.set(chunk, readDictionarySize(file.footer.file, chunk));
  }
  return bounds.distinct || dictionarySizes.get(chunk);
}

/** Kept for as long as the footer is. */
const dictionarySizes = new WeakMap<Chunk, number | undefined>();

function readDictionarySize(version: FileVersion, chunk: Chunk): number | undefined {
  let file: LocalFile | undefined;
  try {
    file = new LocalFile(version);
    const parsed = Struct.parse(file.read(chunk.start, Math.min(chunk.length, USUAL_HEADER_BYTES)));
    const header = parsed && pageHeaderOf(parsed.struct, chunk.start);
    if (header?.kind !== 'dictionary') return undefined;
    return header.length < FULL_DICTIONARY_BYTES ? header.entries : chunk.entries;
  } catch (error) {
    throw inFile(error, version.path);
  } finally {
    file?.close();
  }
}
