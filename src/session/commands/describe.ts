import { requireSchema } from '../../catalog/names.js';
import { DATABASE_NAME, objectTypeOf, type Relation } from '../../catalog/objects.js';
import { type Schema, typeName } from '../../columnar/types.js';
import type { Row } from '../../columnar/values.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { Lookup } from '../lookup.js';
import { listing, textColumns } from '../result.js';
import { partsOf, type StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { describeFunction } from './describe-function.js';

const COLUMNS = {
  table: textColumns('col_name', 'data_type', 'comment'),
  function: textColumns('function_desc'),
  schema: textColumns('info_name', 'info_value'),
};

export async function columnsOfRelation(relation: Relation, context: StatementContext): Promise<Schema> {
  return (await context.selectAll(await new Lookup(context, false).resolve(relation))).schema;
}

function columnRows(schema: Schema, comments: Relation['columnComments'] = []): Row[] {
  return schema.map(({ name, type }, index) => [name, typeName(type), comments[index] ?? null]);
}

/** A source's options are left out, since they may hold a password. */
async function detailRows(relation: Relation, context: StatementContext): Promise<Row[]> {
  const isExternal = relation.kind === 'external';
  const details = {
    Database: relation.address.schema,
    Table: relation.address.name,
    Type: objectTypeOf(relation).toUpperCase(),
    Comment: relation.comment,
    Dialect: relation.dialect,
    'View Text': relation.kind === 'view' ? relation.text : undefined,
    Provider: isExternal ? relation.definition.format : undefined,
    Location: isExternal ? (await context.openSource(relation.definition, relation.dialect)).location : undefined,
    Cached: String(context.session.instance.cache.has(relation)),
  };
  const rows = Object.entries(details).flatMap(([name, value]) => (value === undefined ? [] : [[name, value, '']]));
  return [['', '', ''], ['# Detailed Table Information', '', ''], ...rows];
}

async function rowsOf({ object, name, extended }: Syntax.Describe, context: StatementContext): Promise<Row[]> {
  if (object === 'function') return describeFunction(name, extended, context).map((line) => [line]);
  if (object === 'schema') {
    return [
      ['Catalog Name', DATABASE_NAME],
      ['Namespace Name', requireSchema(partsOf(name).join('.'), name[0].position)],
    ];
  }
  const relation = context.relation(name);
  const columns = columnRows(await columnsOfRelation(relation, context), relation.columnComments);
  return extended ? [...columns, ...(await detailRows(relation, context))] : columns;
}

export const describe: Command<Syntax.Describe> = {
  describe: ({ object }) => COLUMNS[object],
  run: async (statement, context) => listing('DESCRIBE', COLUMNS[statement.object], await rowsOf(statement, context)),
};

export const describeQuery: Command<Syntax.DescribeQuery> = {
  async describe({ query }, context) {
    await context.analyze(query);
    return COLUMNS.table;
  },
  run: async ({ query }, context) =>
    listing('DESCRIBE', COLUMNS.table, columnRows((await context.analyze(query)).schema)),
};
