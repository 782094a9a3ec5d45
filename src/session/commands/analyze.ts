import type { Relation } from '../../catalog/objects.js';
import { rowsOf } from '../../columnar/read.js';
import { type Field, isDated, isNumber } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { ColumnStatistics } from '../../connectors/source.js';
import type { CatalogTable } from '../../planner/analyzer/catalog.js';
import { parseQuery } from '../../sql/parse.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';

interface Target {
  readonly relation: Relation;
  readonly columns?: readonly Syntax.Identifier[];
}

/** Each takes four results, and a query has a limit on those. */
const COLUMNS_PER_SCAN = 100;

export const analyze: Command<Syntax.Analyze> = {
  async run(statement, context) {
    const { session } = context;
    for (const { relation, columns } of targetsOf(statement, context)) {
      const table = relation.kind === 'view' ? undefined : await context.lookup.resolve(relation);
      if (table?.kind !== 'table') {
        const message = `"${relation.address.name}" is a view, and only tables can be analyzed`;
        if (context.dialect === 'spark') throw new SqlError(SqlState.wrongObjectType, message);
        session.notify(message, 'WARNING', '01000');
        continue;
      }
      // Another database's table is read whole only if it is named.
      if (statement.counts === 'nothing' || (!statement.tables && table.source.remote)) continue;
      const fields = statement.counts === 'rows' ? [] : fieldsOf(table, columns).filter(isDescribed);
      let rows = 0;
      for (let from = 0; from === 0 || from < fields.length; from += COLUMNS_PER_SCAN) {
        const found = await scan(table, fields.slice(from, from + COLUMNS_PER_SCAN), context);
        session.instance.analyzed.record(relation, table.source, found.rows, found.columns);
        rows = found.rows;
      }
      if (statement.verbose) session.notify(`analyzed "${table.name}": ${rows} rows`);
    }
    return done('ANALYZE');
  },
};

function targetsOf({ tables, schema }: Syntax.Analyze, context: StatementContext): Target[] {
  if (tables) return tables.map(({ name, columns }) => ({ relation: context.relation(name), columns }));
  const wanted = schema && context.names.requireSchema(schema.name, schema.position);
  return context.names.snapshot.all().flatMap((relation) => {
    const isTable = relation.kind === 'memory' || relation.kind === 'managed' || relation.kind === 'external';
    return isTable && relation.address.schema === (wanted ?? relation.address.schema) ? [{ relation }] : [];
  });
}

function fieldsOf({ name: table, source: { schema } }: CatalogTable, columns: Target['columns']): readonly Field[] {
  if (!columns) return schema;
  return columns.map(({ name, position }) => {
    const field =
      schema.find((own) => own.name === name) ?? schema.find((own) => own.name.toLowerCase() === name.toLowerCase());
    if (field) return field;
    throw new SqlError(SqlState.undefinedColumn, `column "${name}" of relation "${table}" does not exist`, {
      position,
    });
  });
}

const hasRange = ({ type }: Field): boolean => isNumber(type) || isDated(type);

/** The optimizer has no use for figures about other types. */
const isDescribed = (field: Field): boolean =>
  hasRange(field) || ['string', 'uuid', 'boolean'].includes(field.type.kind);

async function scan(
  table: CatalogTable,
  fields: readonly Field[],
  context: StatementContext,
): Promise<{ rows: number; columns: Map<Field, ColumnStatistics> }> {
  const { schema } = table.source;
  const calls = fields.flatMap((field) => {
    const name = `c${schema.indexOf(field)}`;
    const range = hasRange(field) ? [`min(${name})`, `max(${name})`] : ['NULL', 'NULL'];
    return [`count(${name})`, `approx_count_distinct(${name})`, ...range];
  });
  const aliases = schema.length === 0 ? '' : `(${schema.map((_, index) => `c${index}`)})`;
  const query = parseQuery(`SELECT ${['count(*)', ...calls]} FROM t AS t${aliases}`, 'postgres');
  const execution = await context.analyze(query, context.contextOver(table));
  const types = execution.schema.map((field) => field.type);
  const [[rows, ...results]] = (await execution.store()).flatMap((batch) => rowsOf(batch, types));
  const columns = fields.map((field, index): [Field, ColumnStatistics] => {
    const [present, distinct, min, max] = results.slice(4 * index);
    const nullShare = rows === 0 ? 0 : 1 - Number(present) / Number(rows);
    return [field, { distinct: Number(distinct), nullShare, min: min ?? undefined, max: max ?? undefined }];
  });
  return { rows: Number(rows), columns: new Map(columns) };
}
