import { renamedColumns, schemaOf } from '../../catalog/columns.js';
import type { Address, ExternalRelation, View } from '../../catalog/objects.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { createRelation, folderFor, optionsOf, refuseTemporaryInputs } from './create.js';

type ViewClauses = Pick<Syntax.CreateView, 'query' | 'queryText' | 'columns' | 'comment'>;
type SourceClauses = Pick<Syntax.CreateSourceView, 'schema' | 'format' | 'options' | 'comment'>;

export async function defineView(address: Address, clauses: ViewClauses, context: StatementContext): Promise<View> {
  const { query, queryText: text, columns, comment } = clauses;
  const { dialect } = context;
  const bindings = new Map<string, Address>();
  const { schema } = await context.analyze(query, context.definitionContext(address, bindings));
  refuseTemporaryInputs(address, bindings);
  const columnNames = columns?.map((column) => column.name.name);
  if (dialect === 'spark' && columnNames && columnNames.length < schema.length) {
    throw new SqlError(SqlState.syntaxError, 'there are fewer column names than columns');
  }
  const named = renamedColumns(schema, columnNames);
  const columnComments = columns?.map((column) => column.comment);
  const view: View = { kind: 'view', address, query, text, dialect, bindings, comment, columnComments };
  if (!context.isStored(address)) return { ...view, columnNames };
  const fixed = named.map((field, index) => ({ ...field, queryName: schema[index].name }));
  return { ...view, columns: fixed, folder: folderFor(address) };
}

/** Opens the source once, so that a wrong path or option fails now rather than at the first query. */
export async function defineExternal(
  address: Address,
  declaredAs: ExternalRelation['declaredAs'],
  { schema, format, options, comment }: SourceClauses,
  context: StatementContext,
): Promise<ExternalRelation> {
  const { dialect } = context;
  const required = schema?.find((field) => field.notNull);
  if (required) throw unsupported('NOT NULL on a column of a source', { position: required.name.position });
  const definition = { format, options: optionsOf(options), schema: schema && schemaOf(schema, dialect) };
  await context.openSource(definition, dialect);
  const columnComments = schema?.map((field) => field.comment);
  return {
    kind: 'external',
    address,
    declaredAs,
    definition,
    dialect,
    comment,
    columnComments,
    folder: folderFor(address),
  };
}

export const createView: Command<Syntax.CreateView> = {
  async run(statement, context) {
    await createRelation(statement, 'view', context, (address) => defineView(address, statement, context));
    return done('CREATE VIEW');
  },
};

export const createSourceView: Command<Syntax.CreateSourceView> = {
  async run(statement, context) {
    await createRelation(statement, 'view', context, (address) => defineExternal(address, 'view', statement, context));
    return done('CREATE VIEW');
  },
};
