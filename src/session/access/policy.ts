// The statements that a reader may run. A kind that is not listed here is denied.

import { TEMPORARY_SCHEMA } from '../../catalog/objects.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import type { StatementContext } from '../statement-context.js';
import { denied } from './access.js';

type Rule<K> = (statement: Syntax.Statement & { readonly kind: K }, context: StatementContext) => boolean;

const always = (): boolean => true;

/** A name that stands for nothing is left for the command to report. */
function isOwn(name: Syntax.QualifiedName, { names }: StatementContext, space: 'relation' | 'function'): boolean {
  const object = names.find(space, partsOf(name));
  return !object || object.address.schema === TEMPORARY_SCHEMA;
}

const isOwnRelation = (name: Syntax.QualifiedName, context: StatementContext): boolean =>
  isOwn(name, context, 'relation');

function isOwnObject(object: Syntax.ObjectType, name: Syntax.QualifiedName, context: StatementContext): boolean {
  if (object === 'function') return isOwn(name, context, 'function');
  return (object === 'table' || object === 'view') && isOwnRelation(name, context);
}

function isTemporary({ lifetime, name }: Syntax.CreateHead): boolean {
  return lifetime === 'temporary' || (lifetime === 'lasting' && name.at(-2)?.name === TEMPORARY_SCHEMA);
}

const writesOwnTable = ({ table }: { table: Syntax.QualifiedName }, context: StatementContext): boolean =>
  isOwnRelation(table, context);

/** Files that a query names are refused as it is analyzed, by `Access.checkFileName`. */
const READERS_MAY: { readonly [K in Syntax.Statement['kind']]?: Rule<K> } = {
  Query: always,
  Explain: ({ statement }, context) => readerMay(statement, context),
  Describe: always,
  DescribeQuery: always,
  ShowObjects: always,
  ShowCreateTable: always,

  CreateView: isTemporary,
  CreateFunction: isTemporary,
  CreateTable: (table) => isTemporary(table) && table.format === undefined && table.options.length === 0,
  Drop: ({ object, names }, context) => names.every((name) => isOwnObject(object, name, context)),
  Rename: ({ object, name }, context) => isOwnObject(object, name, context),
  Comment: ({ object, name }, context) =>
    object === 'column' ? isOwnRelation(name.slice(0, -1), context) : isOwnObject(object, name, context),

  Insert: writesOwnTable,
  Update: writesOwnTable,
  Delete: writesOwnTable,
  Truncate: ({ tables }, context) => tables.every((table) => isOwnRelation(table, context)),
  Copy: ({ path, direction, table = [] }, context) =>
    path === undefined && (direction === 'to' || isOwnRelation(table, context)),
  Cache: ({ name, query }, context) => query !== undefined || isOwnRelation(name, context),
  Analyze: ({ tables }, context) => tables?.every(({ name }) => isOwnRelation(name, context)) === true,
  Uncache: ({ name }, context) => name !== undefined && isOwnRelation(name, context),

  ShowSetting: always,
  SetSetting: always,
  ResetSetting: always,
  Begin: always,
  Commit: always,
  Rollback: always,
  SetTransaction: always,
  Savepoint: always,
  Release: always,
  RollbackTo: always,
  DeclareCursor: always,
  Fetch: always,
  CloseCursor: always,
  // What these hold is checked in its turn.
  Prepare: always,
  Execute: always,
  Deallocate: always,
  Discard: always,
  Unlisten: always,
};

function readerMay(statement: Syntax.Statement, context: StatementContext): boolean {
  const rule = READERS_MAY[statement.kind] as Rule<typeof statement.kind> | undefined;
  return rule?.(statement, context) === true;
}

/** Every statement passes here before it is described or run. */
export function authorize(statement: Syntax.Statement, context: StatementContext): void {
  if (context.session.access.isAdministrator || readerMay(statement, context)) return;
  throw denied('for this statement', statement.position);
}
