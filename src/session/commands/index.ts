// The command for each kind of statement.
import { unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { cache, refresh, uncache } from './cache.js';
import type { Command } from './command.js';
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
import { resetSetting, setSetting, showSetting } from './setting.js';
import { showObjects } from './show.js';
import { begin, commit, release, rollback, rollbackTo, savepoint, setTransaction } from './transaction.js';

type AnyStatement = Syntax.Query | Syntax.Command;
type Kind = AnyStatement['kind'];
/** Some node types serve several kinds, so `Extract` would miss them. */
type StatementOf<K extends Kind, S = AnyStatement> = S extends { kind: infer Own }
  ? K extends Own
    ? S
    : never
  : never;

function refuse(what: string, hint?: string): Command<AnyStatement> {
  return {
    run({ position }) {
      throw unsupported(what, { position, hint });
    },
  };
}

const REWRITE_HINT = 'INSERT OVERWRITE replaces the rows of a temporary table with those of a query.';

const COMMANDS: { readonly [K in Kind]: Command<StatementOf<K>> } = {
  Query: query,
  Explain: explain,
  CreateView: createView,
  CreateSourceView: createSourceView,
  CreateTable: createTable,
  CreateFunction: createFunction,
  CreateSchema: refuse('CREATE SCHEMA'),
  Drop: drop,
  Rename: refuse('ALTER ... RENAME'),
  Comment: refuse('COMMENT ON'),
  Insert: insert,
  Update: refuse('UPDATE', REWRITE_HINT),
  Delete: refuse('DELETE', REWRITE_HINT),
  Truncate: truncate,
  Copy: copy,
  Describe: describe,
  DescribeQuery: describeQuery,
  ShowObjects: showObjects,
  ShowCreateTable: refuse('SHOW CREATE TABLE', 'DESCRIBE EXTENDED shows a definition.'),
  ShowSetting: showSetting,
  SetSetting: setSetting,
  ResetSetting: resetSetting,
  Cache: cache,
  Uncache: uncache,
  Refresh: refresh,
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
};

export function commandFor(statement: AnyStatement): Command<AnyStatement> {
  return COMMANDS[statement.kind];
}
