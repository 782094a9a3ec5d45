// Spark's `text` format: a row for each line, or for each file.
import { STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { mapConcurrently } from '../files/concurrently.js';
import { type FileSubject, type FileTable, splitBytesFor } from '../files/format.js';
import { fileOpener } from '../files/open.js';
import { isPlainFile } from '../text/input.js';
import { textBytesOf } from '../text/sample.js';
import { COMPRESSIONS, readEncoding } from '../text/settings.js';
import type { LinesSplit } from './read.js';

const USUAL_LINE_BYTES = 80;

export const openLines = fileOpener({
  name: 'text',
  options: ['wholetext', 'lineSep', 'encoding', 'charset', 'compression', 'splitBytes'],
  infersFromAll: () => false,
  describe,
});

async function describe({
  files,
  options,
  schema = [{ name: 'value', type: STRING }],
}: FileSubject): Promise<FileTable> {
  if (schema.length !== 1 || schema[0].type.kind !== 'string' || schema[0].type.length !== undefined) {
    throw new SqlError(SqlState.datatypeMismatch, 'a text source has one column, of the type string');
  }
  options.only('compression', COMPRESSIONS);
  const isWhole = options.boolean('wholetext') ?? false;
  const separator = options.text('lineSep');
  if (separator === '') throw options.invalid('lineSep', 'at least one character');
  const encoding = readEncoding(options);
  const splitBytes = options.integer('splitBytes', 1);
  return {
    schema,
    statistics: { rows: isWhole ? files.length : Math.ceil(textBytesOf(files) / USUAL_LINE_BYTES), columns: [] },
    appliesRowFilter: false,
    usesFilters: false,
    async splits(wanted) {
      const bytes = splitBytes ?? splitBytesFor(textBytesOf(wanted));
      const splits = await mapConcurrently(wanted, async (file): Promise<LinesSplit[]> => {
        const textBytes = textBytesOf([file]);
        const whole = { rows: textBytes / USUAL_LINE_BYTES, bytes: textBytes, file, encoding, separator, isWhole };
        const count = Math.ceil(file.size / bytes);
        if (count <= 1 || isWhole || separator !== undefined || !(await isPlainFile(file, encoding))) return [whole];
        return Array.from({ length: count }, (_, index) => ({
          ...whole,
          rows: whole.rows / count,
          bytes: textBytes / count,
          share: { start: index * bytes, end: (index + 1) * bytes },
        }));
      });
      return splits.flat();
    },
  };
}
