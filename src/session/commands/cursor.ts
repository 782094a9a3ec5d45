// Cursors stream, so they only go forward.

import type { Batch } from '../../columnar/column.js';
import { sliceBatch } from '../../columnar/take.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { RowReader } from '../row-reader.js';
import type { Command } from './command.js';
import { rowsOfQuery } from './query.js';

export const declareCursor: Command<Syntax.DeclareCursor> = {
  async describe({ query }, context) {
    await context.analyze(query);
    return undefined;
  },
  async run({ name, binary, scroll, hold, query, position }, context) {
    if (scroll) throw unsupported('a SCROLL cursor', { position });
    if (!hold) context.session.transaction.requireBlock('DECLARE CURSOR');
    const rows = rowsOfQuery(await context.analyze(query));
    const formats = rows.schema.map(() => (binary ? 'binary' : 'text'));
    const definition = { columns: rows.schema, formats, hold, text: '', start: async () => rows };
    context.session.portals.add(name.name, definition).onClose = hold
      ? context.session.catalog.lease?.extend()
      : undefined;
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
    const { skip, count } = stepsOf(statement, reader.position);
    await reader.skip(skip);
    if (move) return done(`MOVE ${await reader.skip(count)}`);
    const batches = readBatches(reader, schema, count);
    return { kind: 'rows', schema, batches, tag: (rows) => `FETCH ${rows}`, format: formats[0] };
  },
};

/** How many rows to pass over, and how many to give after them. */
function stepsOf({ direction, count }: Syntax.Fetch, position: number): { skip: number; count: number } {
  const distance = { forward: count, backward: -count, relative: count, absolute: count - position }[direction];
  if (distance === 0 && position === 0) return { skip: 0, count: 0 };
  if (distance <= 0) throw new SqlError(SqlState.objectNotInPrerequisiteState, 'cursor can only scan forward');
  return direction === 'forward' || direction === 'backward'
    ? { skip: 0, count: distance }
    : { skip: distance - 1, count: 1 };
}

async function* readBatches(reader: RowReader, schema: Schema, count: number): AsyncGenerator<Batch> {
  const types = schema.map((field) => field.type);
  for await (const { batch, start, end } of reader.read(count)) yield sliceBatch(batch, types, start, end);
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
