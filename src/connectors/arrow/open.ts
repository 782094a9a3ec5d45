import type { Schema } from '../../columnar/types.js';
import { FileCursor } from '../files/bytes.js';
import { mapConcurrently } from '../files/concurrently.js';
import { inFileOf } from '../files/errors.js';
import { type FileSubject, type FileTable, remembering, splitBytesFor, totalBytesOf } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import { mergesSchemas, schemaOfFiles } from '../files/schemas.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { type Contents, nextMessage, readContents } from './messages.js';
import { type ArrowSplit, schemaOf } from './read.js';

export const openArrow = fileOpener({
  name: 'arrow',
  // Each message names its own codec, so `compression` says nothing to a reader.
  options: ['mergeSchema', 'compression'],
  infersFromAll: mergesSchemas,
  describe: remembering(describe),
});

interface Head extends Pick<Contents, 'batches' | 'isUnmarked'> {
  readonly path: string;
  readonly schema: Schema;
  /** As the first batch has it. */
  readonly rowsPerByte: number;
}

async function describe({ location, files, options, schema: declared, context }: FileSubject): Promise<FileTable> {
  const isMerged = mergesSchemas(options, context) && !declared;
  const heads = await mapConcurrently(isMerged ? files : files.slice(0, 1), readHead);
  const schema = declared ?? schemaOfFiles('Arrow', location, heads);
  const rowsPerByte = heads.find((head) => head.rowsPerByte > 0)?.rowsPerByte ?? 0;
  return {
    schema,
    statistics: { rows: Math.round(rowsPerByte * totalBytesOf(files)), columns: [] },
    appliesRowFilter: false,
    usesFilters: false,
    async splits(wanted) {
      const bytes = splitBytesFor(totalBytesOf(wanted));
      return (
        await mapConcurrently(wanted, async (file) => splitsOf(file, await readHead(file), schema, bytes))
      ).flat();
    },
  };
}

async function readHead(file: ListedFile): Promise<Head> {
  try {
    const { fields, batches, isUnmarked } = await readContents(file);
    const first = batches.length > 0 ? await nextMessage(new FileCursor(file, batches[0].offset)) : undefined;
    const rowsPerByte = first?.kind === 'batch' ? first.body.layout.length / Math.max(first.body.length, 1) : 0;
    return { path: file.path, schema: schemaOf(fields), batches, isUnmarked, rowsPerByte };
  } catch (error) {
    throw inFileOf('Arrow', file.path, error);
  }
}

function splitsOf(file: ListedFile, head: Head, schema: Schema, splitBytes: number): ArrowSplit[] {
  const groups: { bytes: number; batches: number[]; dictionaries: readonly number[] }[] = [];
  for (const { offset, bytes, dictionaries } of head.batches) {
    const last = groups.at(-1);
    if (last?.dictionaries === dictionaries && last.bytes < splitBytes) {
      last.bytes += bytes;
      last.batches.push(offset);
    } else {
      groups.push({ bytes, batches: [offset], dictionaries });
    }
  }
  if (groups.length === 0 && head.isUnmarked) groups.push({ bytes: 0, batches: [], dictionaries: [] });
  return groups.map(({ bytes, ...messages }, index) => {
    const isUnmarkedEnd = head.isUnmarked && index === groups.length - 1;
    return { rows: bytes * head.rowsPerByte, bytes, file, schema, ...messages, isUnmarkedEnd };
  });
}
