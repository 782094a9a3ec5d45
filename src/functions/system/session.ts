// Functions that tell of the server and the connection.
import { arrayType, BOOLEAN, type DataType, INT, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import {
  type Body,
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { firesteelVersion, POSTGRES_VERSION } from './version.js';

const NAME: DataType = { kind: 'string', flavor: 'name' };

/** An overload that one of the session's services answers. */
function served(
  service: string,
  params: readonly DataType[],
  returns: DataType,
  traits: Partial<ScalarOverload> = {},
): ScalarOverload {
  function prepare({ context: { session } }: CallSite): Body {
    if (!session) throw new Error(`${service} was called away from its session`);
    return (...args: Value[]) => session.call(service, args);
  }
  return { params, returns, prepare, needsSession: true, ...traits };
}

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
    name: 'pg_is_in_recovery',
    doc: 'False: this server is no replica.',
    overloads: [overload([], BOOLEAN, () => false)],
    examples: [{ sql: 'pg_is_in_recovery()', result: 'f' }],
  }),
  defineScalar({
    name: 'pg_advisory_unlock_all',
    doc: 'Connection pools call it. No advisory lock can be taken, so there is none to release.',
    overloads: [overload([], STRING, () => '')],
    examples: [{ sql: "pg_advisory_unlock_all() = ''", result: 't' }],
  }),
];
