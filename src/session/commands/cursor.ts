// Cursors stream. Only one that is declared SCROLL keeps its rows, and can go back.

import type { Batch } from '../../columnar/column.js';
import { rowRange, sliceBatch, takeBatch } from '../../columnar/take.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { RowRange, RowReader } from '../row-reader.js';
import type { Command } from './command.js';
import { rowsOfQuery } from './query.js';

/** A FETCH of up to this many rows is whole before any is sent, since a client may ask for only its first. */
const MAX_GATHERED_ROWS = 10_000;

export const declareCursor: Command<Syntax.DeclareCursor> = {
  async describe({ query }, context) {
    await context.analyzeForClient(query);
    return undefined;
  },
  async run({ name, binary, scroll, hold, query }, context) {
    const { session } = context;
    if (!hold && !session.isInScript) session.transaction.requireBlock('DECLARE CURSOR');
    const rows = await rowsOfQuery(await context.analyzeForClient(query));
    const formats = rows.schema.map(() => (binary ? 'binary' : 'text'));
    const definition = { columns: rows.schema, formats, hold, scroll, text: '', start: async () => rows };
    session.portals.add(name.name, definition).onClose = hold ? session.catalog.lease?.extend() : undefined;
    return done('DECLARE CURSOR');
  },
};

export const fetch: Command<Syntax.Fetch> = {
  describe: ({ name, move }, { session }) => (move ? undefined : session.portals.find(name.name)?.definition.columns),
  async run(statement, { session }) {
    const { name, move } = statement;
    const portal = session.portals.get(name.name, 'cursor');
    const { columns: schema, formats } = portal.definition;
    const reader = schema && (await portal.open()).reader;
    if (!schema || !reader) throw new SqlError(SqlState.invalidCursorState, `cursor "${name.name}" has no query`);
    if (move && isStandingStill(statement)) return done(`MOVE ${isOnRow(reader) ? 1 : 0}`);
    const ranges = await rangesOf(statement, reader);
    if (move) return done(`MOVE ${await countOf(ranges)}`);
    const rows = isShort(statement) ? await gathered(ranges) : ranges;
    const batches = batchesOf(rows, schema, statement.direction === 'backward');
    return { kind: 'rows', schema, batches, tag: (rows) => `FETCH ${rows}`, format: formats[0] };
  },
};

type Ranges = Iterable<RowRange> | AsyncIterable<RowRange>;

const isStandingStill = ({ direction, count }: Syntax.Fetch): boolean => count === 0 && direction !== 'absolute';
const isShort = ({ direction, count }: Syntax.Fetch): boolean => direction !== 'forward' || count <= MAX_GATHERED_ROWS;
const isOnRow = ({ position, isPastEnd }: RowReader): boolean => position > 0 && !isPastEnd;

/** Rows count from 1. A cursor stands on a row, at 0 before the first, or one past the last. */
async function rangesOf(statement: Syntax.Fetch, reader: RowReader): Promise<Ranges> {
  const { direction, count, move } = statement;
  const place = reader.position + (reader.isPastEnd ? 1 : 0);
  if (isStandingStill(statement)) return isOnRow(reader) ? rowAt(place, reader) : [];
  if (direction === 'forward') return reader.read(count);
  if (direction === 'backward') return move && place === 0 ? [] : rowsBefore(place, count, reader);
  if (direction === 'relative') return rowAt(place + count, reader);
  if (count >= 0) return rowAt(count, reader);
  // A cursor that cannot come back is refused before it has gone to the end.
  reader.rewind(reader.position);
  await reader.skip(Infinity);
  return rowAt(reader.position + 1 + count, reader);
}

async function rowAt(place: number, reader: RowReader): Promise<Ranges> {
  if (place > reader.position) await reader.skip(place - 1 - reader.position);
  else if (reader.position > 0 || reader.isPastEnd || place < 0) reader.rewind(Math.max(place - 1, 0));
  return place > 0 ? reader.read(1) : [];
}

/** The cursor ends on the earliest of them, or before the first row if there were too few. */
async function rowsBefore(place: number, count: number, reader: RowReader): Promise<Ranges> {
  reader.rewind(Math.max(place - 1, 0));
  const ranges = reader.rewind(Math.max(place - 1 - count, 0));
  if (place > count) await reader.skip(1);
  return ranges;
}

async function gathered(ranges: Ranges): Promise<RowRange[]> {
  const all: RowRange[] = [];
  for await (const range of ranges) all.push(range);
  return all;
}

async function countOf(ranges: Ranges): Promise<number> {
  let count = 0;
  for await (const { start, end } of ranges) count += end - start;
  return count;
}

async function* batchesOf(ranges: Ranges, schema: Schema, isReversed: boolean): AsyncGenerator<Batch> {
  const types = schema.map((field) => field.type);
  for await (const { batch, start, end } of ranges) {
    yield isReversed ? takeBatch(batch, types, rowRange(start, end).reverse()) : sliceBatch(batch, types, start, end);
  }
}

export const closeCursor: Command<Syntax.Forget> = {
  run({ name }, { session: { portals } }) {
    if (!name) {
      portals.closeAll();
      return done('CLOSE CURSOR ALL');
    }
    portals.get(name.name, 'cursor');
    portals.close(name.name);
    return done('CLOSE CURSOR');
  },
};
