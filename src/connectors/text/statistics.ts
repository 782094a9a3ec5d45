import { valueAt } from '../../columnar/read.js';
import { ColumnSummary, canSummarize } from '../column-summary.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { TableStatistics } from '../source.js';
import { type SamplePlan, sample, textBytesOf } from './sample.js';
import type { TextFormat, TextTable } from './table.js';

const PLAN: SamplePlan = { places: 32, bytesEach: 24 * 1024, rowsEach: 128 };
const MAX_COLUMNS = 100;

/** Statistics of `table.fields`, from samples. */
export async function estimateStatistics<Syntax>(
  format: TextFormat<Syntax>,
  table: TextTable<Syntax>,
  files: readonly ListedFile[],
): Promise<TableStatistics> {
  const summaries = table.fields.map(({ type }, field) =>
    canSummarize(type) && field < MAX_COLUMNS ? new ColumnSummary(type) : undefined,
  );
  let places = 0;
  const size = await sample(format, table, files, PLAN, (scanner) => {
    const decoders = summaries.map((summary, field) => summary && scanner.decoderOf(field));
    return (count) => {
      places++;
      for (const [field, summary] of summaries.entries()) {
        const column = decoders[field]?.decode(count);
        for (let row = 0; summary && column && row < count; row++) {
          summary.add(valueAt(column, summary.type, row), places);
        }
      }
    };
  });
  const rows = size.isWhole ? size.rows : Math.round((size.rows * textBytesOf(files)) / Math.max(size.bytes, 1));
  return { rows, columns: summaries.map((summary) => summary?.finish(size.rows, rows) ?? {}) };
}
