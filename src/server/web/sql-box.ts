// Runs what is typed into the page.
import { rowsOf } from '../../columnar/read.js';
import { sliceBatch } from '../../columnar/take.js';
import { formatterOf } from '../../columnar/text/format.js';
import { isNumber, type Schema, typeName } from '../../columnar/types.js';
import { unsupported } from '../../common/errors.js';
import type { Rows } from '../../session/result.js';
import { RowReader } from '../../session/row-reader.js';
import type { Session } from '../../session/session.js';
import type { ColumnSummary, Grid, ScriptAnswer } from './api.js';

const MAX_ROWS = 1000;
const MAX_CELL_LENGTH = 32_768;
const MAX_GRID_LENGTH = 8 * 1024 * 1024;

export function summarizeColumns(schema: Schema): ColumnSummary[] {
  return schema.map(({ name, type }) => ({ name, type: typeName(type), isNumber: isNumber(type) }));
}

/** Gives what the last statement gave. */
export async function runScript(session: Session, sql: string): Promise<Omit<ScriptAnswer, 'notices'>> {
  const started = performance.now();
  let last: Pick<ScriptAnswer, 'tag' | 'grid' | 'statementId'> = { tag: '' };
  await session.runScript(sql, async (result, settle) => {
    if (result.kind !== 'done' && result.kind !== 'rows')
      throw unsupported('COPY with STDIN or STDOUT on the web page');
    const statementId = session.tracker.running?.id;
    if (result.kind === 'done') last = { tag: result.tag, statementId };
    else {
      const grid = await readGrid(result, session.settings.timeZone);
      last = { tag: result.tag(grid.rows.length), grid, statementId };
    }
    settle();
    session.tracker.finish(last.tag);
  });
  if (session.transaction.isBlock) {
    throw unsupported('a transaction that stays open on the web page', {
      hint: 'It was rolled back. End it with COMMIT.',
    });
  }
  return { ...last, durationMs: performance.now() - started };
}

async function readGrid({ schema, batches }: Rows, timeZone: string): Promise<Grid> {
  const columns = summarizeColumns(schema);
  const types = schema.map((field) => field.type);
  const formatters = types.map((type) => formatterOf(type, timeZone));
  const rows: (string | null)[][] = [];
  const reader = new RowReader(batches);
  let length = 0;
  try {
    for await (const { batch, start, end } of reader.read(MAX_ROWS + 1)) {
      for (const row of rowsOf(sliceBatch(batch, types, start, end), types)) {
        if (rows.length === MAX_ROWS || length > MAX_GRID_LENGTH) return { columns, rows, isCut: true };
        const cells = row.map((value, index) => (value === null ? null : shortened(formatters[index](value))));
        for (const cell of cells) length += cell?.length ?? 0;
        rows.push(cells);
      }
    }
    return { columns, rows, isCut: false };
  } finally {
    reader.close();
  }
}

const shortened = (text: string): string =>
  text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text;
