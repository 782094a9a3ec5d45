import { numberColumn } from '../../columnar/column.js';
import type { SplitReader } from '../source.js';
import type { NumberedSplit } from './source.js';

export function numberedReader(loadReader: (format: string) => Promise<SplitReader>): SplitReader<NumberedSplit> {
  return async function* ({ format, split, request, firstRow, positionAt }, _request, context) {
    const read = await loadReader(format);
    let next = firstRow;
    for await (const { length, columns } of read(split, request, context)) {
      const positions = new Float64Array(length);
      for (let row = 0; row < length; row++) positions[row] = next++;
      yield {
        length,
        columns: positionAt < 0 ? columns : columns.toSpliced(positionAt, 0, numberColumn(null, positions)),
      };
    }
  };
}
