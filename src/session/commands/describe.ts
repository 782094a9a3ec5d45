import { countFileRows, DATABASE_NAME, type ManagedTable, objectTypeOf, type Relation } from '../../catalog/objects.js';
import { type Schema, typeName } from '../../columnar/types.js';
import type { Row } from '../../columnar/values.js';
import { redactUrls } from '../../common/secrets.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { listing, textColumns } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { describeFunction } from './describe-function.js';
import { findSchema, missingSchema } from './schema.js';

const COLUMNS = {
  table: textColumns('col_name', 'data_type', 'comment'),
  function: textColumns('function_desc'),
  schema: textColumns('info_name', 'info_value'),
};

function columnRows(schema: Schema, comments: Relation['columnComments'] = []): Row[] {
  return schema.map(({ name, type }, index) => [name, typeName(type), comments[index] ?? null]);
}

function statisticsOf({ files }: ManagedTable): string {
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  return `${bytes} bytes, ${countFileRows(files)} rows, ${files.length} files`;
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
    Location: isExternal
      ? (await context.openSource(relation.definition, relation.dialect, relation.folder)).location
      : undefined,
    Statistics: relation.kind === 'managed' ? statisticsOf(relation) : undefined,
    Cached: String(context.session.instance.cache.has(relation)),
  };
  const rows = Object.entries(details).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, redactUrls(value), '']],
  );
  return [['', '', ''], ['# Detailed Table Information', '', ''], ...rows];
}

async function rowsOf({ object, name, extended }: Syntax.Describe, context: StatementContext): Promise<Row[]> {
  if (object === 'function') return describeFunction(name, extended, context).map((line) => [line]);
  if (object === 'schema') {
    const schema = findSchema(name, context);
    if (!schema) throw missingSchema(name);
    return [
      ['Catalog Name', DATABASE_NAME],
      ['Namespace Name', schema.address.name],
      ['Comment', schema.comment ?? ''],
    ];
  }
  const relation = context.relation(name);
  const columns = columnRows(await context.columnsOf(relation), relation.columnComments);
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
