import { type CatalogEntry, PUBLIC_SCHEMA } from '../../catalog/objects.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import { columnIndexOf } from '../tables/columns.js';
import type { Command } from './command.js';
import { refuseServed } from './create.js';
import { findObject, findOverload, missing } from './existing.js';
import { findSchema, refuseBuiltinSchema } from './schema.js';

type Replacement = readonly [before: CatalogEntry, after: CatalogEntry];

export const comment: Command<Syntax.Comment> = {
  async run(statement, context) {
    context.requireWritable('COMMENT');
    // As in PostgreSQL, an empty comment is none.
    const text = statement.comment || undefined;
    const { object, name } = statement;
    const [before, after] =
      object === 'column' ? await onColumn(name, text, context) : onEntry(object, statement, text, context);
    context.session.catalog.change(before.address, before, after);
    return done('COMMENT');
  },
};

function onEntry(
  type: Syntax.ObjectType,
  { name, parameterTypes }: Syntax.Comment,
  comment: string | undefined,
  context: StatementContext,
): Replacement {
  const entry =
    type === 'schema' ? findSchema(name, context) : findObject(type, name, context, context.dialect === 'spark');
  if (!entry) throw missing(type, name);
  if (entry.kind === 'function') {
    const overload = findOverload(entry, parameterTypes, context);
    if (!overload) throw missing(type, name);
    return [
      entry,
      { ...entry, overloads: entry.overloads.map((each) => (each === overload ? { ...each, comment } : each)) },
    ];
  }
  if (entry.kind !== 'schema') refuseServed(entry, 'a comment on');
  else if (entry.address.name === PUBLIC_SCHEMA) context.session.instance.catalog.requireDataFolder();
  else refuseBuiltinSchema(entry, 'a comment on');
  return [entry, { ...entry, comment }];
}

async function onColumn(
  name: Syntax.QualifiedName,
  comment: string | undefined,
  context: StatementContext,
): Promise<Replacement> {
  const { position } = name[0];
  if (name.length < 2) throw new SqlError(SqlState.syntaxError, 'column name must be qualified', { position });
  const relation = context.relation(name.slice(0, -1));
  refuseServed(relation, 'a comment on');
  // Comments go by position, and would pass to another column if the source's were rearranged.
  if (relation.kind === 'external' && context.isStored(relation.address) && !relation.definition.schema) {
    throw unsupported('a comment on a column that is inferred', {
      position,
      hint: 'List the columns in CREATE TABLE.',
    });
  }
  const columns = await context.columnsOf(relation);
  const comments = columns.map((_, index) => relation.columnComments?.[index]);
  return [
    relation,
    { ...relation, columnComments: comments.with(columnIndexOf(columns, name[name.length - 1]), comment) },
  ];
}
