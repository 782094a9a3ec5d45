// The command for each kind of statement.

import type * as Syntax from '../../sql/syntax/index.js';
import { analyze } from './analyze.js';
import { cache, refresh, uncache } from './cache.js';
import type { Command } from './command.js';
import { comment } from './comment.js';
import { copy } from './copy.js';
import { createFunction } from './create-function.js';
import { createTable } from './create-table.js';
import { createSourceView, createView } from './create-view.js';
import { closeCursor, declareCursor, fetch } from './cursor.js';
import { describe, describeQuery } from './describe.js';
import { discard, unlisten } from './discard.js';
import { drop } from './drop.js';
import { explain } from './explain.js';
import { insert, truncate } from './insert.js';
import { deallocate, execute, prepare } from './prepare.js';
import { query } from './query.js';
import { rename } from './rename.js';
import { rewrite } from './rewrite.js';
import { alterRole, createRole, dropRole } from './roles.js';
import { createSchema } from './schema.js';
import { resetSetting, setSetting, showSetting } from './setting.js';
import { showObjects } from './show.js';
import { showCreateTable } from './show-create.js';
import { begin, commit, release, rollback, rollbackTo, savepoint, setTransaction } from './transaction.js';

type AnyStatement = Syntax.Query | Syntax.Command;
type Kind = AnyStatement['kind'];
/** Some node types serve several kinds, so `Extract` would miss them. */
type StatementOf<K extends Kind, S = AnyStatement> = S extends { kind: infer Own }
  ? K extends Own
    ? S
    : never
  : never;

const COMMANDS: { readonly [K in Kind]: Command<StatementOf<K>> } = {
  Query: query,
  Explain: explain,
  CreateView: createView,
  CreateSourceView: createSourceView,
  CreateTable: createTable,
  CreateFunction: createFunction,
  CreateSchema: createSchema,
  Drop: drop,
  Rename: rename,
  Comment: comment,
  Insert: insert,
  Update: rewrite,
  Delete: rewrite,
  Truncate: truncate,
  Copy: copy,
  Describe: describe,
  DescribeQuery: describeQuery,
  ShowObjects: showObjects,
  ShowCreateTable: showCreateTable,
  ShowSetting: showSetting,
  SetSetting: setSetting,
  ResetSetting: resetSetting,
  Cache: cache,
  Uncache: uncache,
  Refresh: refresh,
  Analyze: analyze,
  Begin: begin,
  Commit: commit,
  Rollback: rollback,
  SetTransaction: setTransaction,
  Savepoint: savepoint,
  Release: release,
  RollbackTo: rollbackTo,
  DeclareCursor: declareCursor,
  Fetch: fetch,
  CloseCursor: closeCursor,
  Prepare: prepare,
  Execute: execute,
  Deallocate: deallocate,
  Discard: discard,
  Unlisten: unlisten,
  CreateRole: createRole,
  AlterRole: alterRole,
  DropRole: dropRole,
};

export function commandFor(statement: AnyStatement): Command<AnyStatement> {
  return COMMANDS[statement.kind];
}
