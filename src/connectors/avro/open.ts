import type { Schema } from '../../columnar/types.js';
import { FileCursor } from '../files/bytes.js';
import { mapConcurrently } from '../files/concurrently.js';
import { inFileOf } from '../files/errors.js';
import { type FileSubject, type FileTable, remembering, splitBytesFor, totalBytesOf } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import { mergesSchemas, schemaOfFiles } from '../files/schemas.js';
import type { ListedFile } from '../files/systems/file-system.js';
import { readBlock, readHeader } from './container.js';
import type { AvroSplit } from './read.js';

const USUAL_ROWS_PER_BYTE = 0.02;

export const openAvro = fileOpener({
  name: 'avro',
  // Each file names its own codec, so `compression` says nothing to a reader.
  options: ['mergeSchema', 'compression', 'splitBytes', 'ignoreExtension', 'datetimeRebaseMode', 'avroSchema'],
  infersFromAll: mergesSchemas,
  describe: remembering(describe),
});

async function describe({ location, files, options, schema: declared, context }: FileSubject): Promise<FileTable> {
  options.only('ignoreExtension', ['true']);
  options.only('datetimeRebaseMode', ['corrected']);
  options.only('avroSchema', []);
  const splitBytes = options.integer('splitBytes', 1);
  const isMerged = mergesSchemas(options, context) && !declared;
  const heads = await mapConcurrently(isMerged ? files : files.slice(0, 1), readHead);
  const schema = declared ?? schemaOfFiles('Avro', location, heads);
  const rowsPerByte = heads.find((head) => head.rowsPerByte > 0)?.rowsPerByte ?? USUAL_ROWS_PER_BYTE;
  return {
    schema,
    statistics: { rows: Math.round(rowsPerByte * totalBytesOf(files)), columns: [] },
    appliesRowFilter: false,
    usesFilters: false,
    async splits(wanted): Promise<AvroSplit[]> {
      const bytes = splitBytes ?? splitBytesFor(totalBytesOf(wanted));
      return wanted.flatMap((file) =>
        Array.from({ length: Math.max(Math.ceil(file.size / bytes), 1) }, (_, index) => {
          const [start, end] = [index * bytes, Math.min((index + 1) * bytes, file.size)];
          return { rows: rowsPerByte * (end - start), bytes: end - start, file, schema, start, end };
        }),
      );
    },
  };
}

async function readHead(file: ListedFile): Promise<{ path: string; schema: Schema; rowsPerByte: number }> {
  try {
    const cursor = new FileCursor(file);
    const header = await readHeader(cursor);
    const rows = cursor.left > 0 ? (await readBlock(cursor, header)).rows : 0;
    const schema = header.fields.map(({ name, type }) => ({ name, type }));
    return { path: file.path, schema, rowsPerByte: rows / cursor.position };
  } catch (error) {
    throw inFileOf('Avro', file.path, error);
  }
}
