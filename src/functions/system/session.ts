// Functions that tell of the server and the connection.
import { arrayType, BIGINT, BOOLEAN, type DataType, INT, STRING, TIMESTAMPTZ } from '../../columnar/types.js';
import { defineScalar, type FunctionDefinition, overload, preparedOverload, type ScalarOverload } from '../define.js';
import { NAME, served } from './served.js';
import { firesteelVersion, POSTGRES_VERSION } from './version.js';

const XID: DataType = { kind: 'oid', alias: 'xid' };

function fromContext(field: 'user' | 'database', traits: Partial<ScalarOverload> = {}): ScalarOverload {
  return preparedOverload([], NAME, (site) => () => site.context[field], traits);
}

export const sessionFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'version',
    doc: "The version of PostgreSQL that is followed, which clients look for first, and then Firesteel's own.",
    overloads: [overload([], STRING, () => `PostgreSQL ${POSTGRES_VERSION} (Firesteel ${firesteelVersion()})`)],
    examples: [{ sql: "version() LIKE 'PostgreSQL 15.0 (Firesteel %)'", result: 't' }],
  }),
  defineScalar({
    name: 'current_database',
    doc: 'The one database, whatever name the client connected under. In the spark dialect, the current schema.',
    overloads: [
      fromContext('database', { dialect: 'postgres' }),
      served('current_schema', [], STRING, { dialect: 'spark' }),
    ],
    examples: [
      { sql: 'current_database()', result: 'firesteel' },
      { sql: 'current_database()', result: 'public', dialect: 'spark' },
    ],
  }),
  defineScalar({
    name: 'current_catalog',
    doc: 'The one database.',
    overloads: [fromContext('database')],
    examples: [{ sql: 'current_catalog', result: 'firesteel' }],
  }),
  defineScalar({
    name: 'current_schema',
    doc: 'The first schema of search_path that exists.',
    overloads: [served('current_schema', [], NAME)],
    examples: [{ sql: 'current_schema()', result: 'public' }],
  }),
  defineScalar({
    name: 'current_schemas',
    doc: 'The schemas of search_path that exist. If the argument is true, also those that are searched unasked.',
    overloads: [served('current_schemas', [BOOLEAN], arrayType(NAME))],
    examples: [{ sql: 'current_schemas(true)', result: '{pg_catalog,public}' }],
  }),
  defineScalar({
    name: 'current_user',
    aliases: ['session_user', 'current_role', 'user'],
    doc: 'The user who connected.',
    overloads: [fromContext('user')],
    examples: [{ sql: "current_user = current_setting('session_authorization')", result: 't' }],
  }),
  defineScalar({
    name: 'current_setting',
    doc: 'The value of a setting. If the second argument is true, an unknown name gives NULL and no error.',
    overloads: [served('current_setting', [STRING, BOOLEAN], STRING, { optional: 1 })],
    examples: [
      { sql: "current_setting('server_version_num')", result: '150000' },
      { sql: "current_setting('myapp.tenant', true)", result: 'NULL' },
    ],
  }),
  defineScalar({
    name: 'set_config',
    doc: 'Changes a setting for later statements, until the transaction ends if the third argument is true.',
    overloads: [served('set_config', [STRING, STRING, BOOLEAN], STRING, { volatile: true, acceptsNulls: true })],
    examples: [{ sql: "set_config('statement_timeout', '60000', true)", result: '1min' }],
  }),
  defineScalar({
    name: 'pg_backend_pid',
    doc: 'The number of this connection. It is no process id: one process serves every connection.',
    overloads: [served('pg_backend_pid', [], INT)],
    examples: [{ sql: 'pg_backend_pid() > 0', result: 't' }],
  }),
  defineScalar({
    name: 'pg_cancel_backend',
    doc: 'Cancels the statement of the connection with this number. False if there is no such connection.',
    overloads: [served('pg_cancel_backend', [INT], BOOLEAN, { volatile: true })],
    examples: [{ sql: 'pg_cancel_backend(0)', result: 'f' }],
  }),
  defineScalar({
    name: 'pg_terminate_backend',
    doc: 'Ends the connection with this number. False if there is no such connection.',
    overloads: [served('pg_terminate_backend', [INT], BOOLEAN, { volatile: true })],
    examples: [{ sql: 'pg_terminate_backend(0)', result: 'f' }],
  }),
  defineScalar({
    name: 'pg_postmaster_start_time',
    aliases: ['pg_conf_load_time'],
    doc: 'When the server started.',
    overloads: [served('pg_postmaster_start_time', [], TIMESTAMPTZ)],
    examples: [{ sql: 'pg_postmaster_start_time() <= now()', result: 't' }],
  }),
  defineScalar({
    name: 'txid_current',
    aliases: ['pg_current_xact_id'],
    doc: 'The number of this transaction. Numbers grow, and start again with the server.',
    overloads: [served('txid_current', [], BIGINT)],
    examples: [{ sql: 'txid_current() > 0', result: 't' }],
  }),
  defineScalar({
    name: 'age',
    doc: 'Of an xid, how many transactions began after that one and up to this one.',
    overloads: [served('age_of_xid', [XID], INT, { coerce: ([id]) => (id.type.kind === 'oid' ? [XID] : undefined) })],
    examples: [{ sql: 'age(xmin) FROM pg_database', result: '0' }],
  }),
  defineScalar({
    name: 'pg_advisory_unlock',
    aliases: ['pg_advisory_unlock_shared'],
    doc: 'False, with a warning: no advisory lock can be taken, so none is held.',
    overloads: [
      served('pg_advisory_unlock', [BIGINT], BOOLEAN, { volatile: true }),
      served('pg_advisory_unlock', [INT, INT], BOOLEAN, { volatile: true }),
    ],
    examples: [{ sql: 'pg_advisory_unlock(1)', result: 'f' }],
  }),
];
