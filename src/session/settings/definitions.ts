// Every setting. A value that would not be honoured is refused.
import { zoneOfSetting } from '../../columnar/time/zone.js';
import { POSTGRES_VERSION, POSTGRES_VERSION_NUMBER } from '../../functions/system/version.js';
import { OPTIONAL_RULE_NAMES } from '../../planner/optimizer/optimizer.js';
import {
  boolean,
  dateStyle,
  duration,
  encoding,
  integer,
  names,
  oneOf,
  only,
  type Parse,
  ruleNames,
} from './values.js';

export interface SettingDefinition {
  /** As SHOW spells it. */
  readonly name: string;
  readonly initial: string;
  readonly doc: string;
  /** Absent if it cannot be changed. */
  readonly parse?: Parse;
  /** Clients are told its value at start-up and after each change. */
  readonly reported?: boolean;
  /** SET takes several values, between commas. */
  readonly list?: 'names' | 'words';
  /** It belongs to one transaction, which starts with the value of `default_` and its name. */
  readonly ofTransaction?: boolean;
}

export const MESSAGE_LEVELS = [
  'debug5',
  'debug4',
  'debug3',
  'debug2',
  'debug1',
  'log',
  'info',
  'notice',
  'warning',
  'error',
];

const anyText: Parse = (value) => value;
const zone: Parse = (value, _name, dialect) => zoneOfSetting(value, dialect ?? 'postgres').name;
const messageLevel: Parse = (value, name) => oneOf(...MESSAGE_LEVELS)(value.replace(/^debug$/i, 'debug2'), name);
const cLocale = only('C', (value) => value.replace(/^(posix|c\.utf-?8)$/i, 'C'));
const isolation = oneOf('read uncommitted', 'read committed', 'repeatable read', 'serializable');

type Row = readonly [name: string, initial: string, doc: string, parse?: Parse, traits?: Partial<SettingDefinition>];

const reported = { reported: true };
const ofTransaction = { ofTransaction: true };

// biome-ignore format: a table reads best with one row a line
const ROWS: readonly Row[] = [
  ['dialect', 'postgres', 'Whose meaning a text has where PostgreSQL and Spark SQL differ.', oneOf('postgres', 'spark')],
  ['TimeZone', 'UTC', 'The zone in which instants are read and shown.', zone, reported],
  ['statement_timeout', '0', 'Cancels a statement that takes longer. 0 is no limit.', duration],
  ['idle_in_transaction_session_timeout', '0', 'Ends a connection that idles longer in a transaction.', duration],
  ['idle_session_timeout', '0', 'Ends a connection that idles longer outside a transaction.', duration],
  ['search_path', '"$user", public', 'The schemas that names are looked for in.', names, { list: 'names' }],
  ['application_name', '', 'What the client calls itself.', anyText, reported],
  ['client_min_messages', 'notice', 'The lowest level of message that is sent.', messageLevel],

  ['engine', 'auto', 'Where queries run. auto uses the Spark cluster, if there is one, for large inputs.', oneOf('local', 'spark', 'auto')],
  ['spark_min_input_mb', '4096', 'The estimated input from which auto uses the cluster.', integer(0, 2 ** 31 - 1)],
  ['spark_broadcast_mb', '10', 'The cluster broadcasts a joined side of a smaller estimated size.', integer(0, 8192)],
  ['spark_max_sent_rows', '100000', 'A local input with fewer estimated rows is sent along to the cluster.', integer(0, 1_000_000)],

  ['disabled_rules', '', 'Optimizer rules to leave out, or all.', ruleNames(OPTIONAL_RULE_NAMES), { list: 'words' }],
  ['validate_plans', 'off', 'Checks the plan after each optimizer rule.', boolean],
  ['batch_rows', '0', 'The rows in a batch. 0 leaves it to the engine.', integer(0, 1 << 20)],

  ['default_transaction_isolation', 'read committed', 'The isolation level of new transactions.', isolation],
  ['default_transaction_read_only', 'off', 'Whether new transactions are read-only.', boolean, reported],
  ['default_transaction_deferrable', 'off', 'No effect: no transaction ever waits for another.', boolean],
  ['transaction_isolation', 'read committed', 'The isolation level of this transaction.', isolation, ofTransaction],
  ['transaction_read_only', 'off', 'Whether this transaction is read-only.', boolean, ofTransaction],
  ['transaction_deferrable', 'off', 'No effect: no transaction ever waits for another.', boolean, ofTransaction],

  ['client_encoding', 'UTF8', 'Text is always sent as UTF-8.', encoding, reported],
  ['DateStyle', 'ISO, MDY', 'How dates are read and shown.', dateStyle, { reported: true, list: 'words' }],
  ['IntervalStyle', 'postgres', 'How intervals are shown.', only('postgres'), reported],
  ['standard_conforming_strings', 'on', 'A backslash in a string is an ordinary character.', only('on', boolean), reported],
  ['role', 'none', 'A connection keeps the role that it logged in with.', only('none')],
  ['password_encryption', 'scram-sha-256', 'How passwords are kept.', only('scram-sha-256')],
  ['bytea_output', 'hex', 'How binary values are shown.', only('hex')],
  ['extra_float_digits', '1', 'Floats are shown in the fewest digits that read back exactly.', integer(1, 3)],
  ['default_tablespace', '', 'There are no tablespaces.', only('')],
  ['default_table_access_method', 'heap', 'What clients are told of every table.', only('heap')],
  ['lc_monetary', 'C', 'No locale is consulted.', cLocale],
  ['lc_numeric', 'C', 'No locale is consulted.', cLocale],
  ['lc_time', 'C', 'No locale is consulted.', cLocale],
  ['lc_messages', 'C', 'Messages are in English.', cLocale],
  ['spark.sql.ansi.enabled', 'on', "The spark dialect is Spark's ANSI mode.", only('on', boolean)],
  ['spark.sql.casesensitive', 'off', 'Names resolve without regard to case.', only('off', boolean)],

  ['lock_timeout', '0', 'No effect: nothing waits for a lock.', duration],
  ['jit', 'on', 'No effect: every query is compiled.', boolean],
  ['synchronous_commit', 'on', 'No effect: every commit waits for the disk.', boolean],
  ['synchronize_seqscans', 'on', 'No effect: every scan starts at the first row.', boolean],
  ['geqo', 'on', 'No effect: there is one way of ordering joins.', boolean],
  ['escape_string_warning', 'on', 'No effect: a backslash is never warned of.', boolean],
  ['check_function_bodies', 'on', 'No effect: bodies are always checked.', boolean],
  ['xmloption', 'content', 'No effect: there is no type xml.', oneOf('content', 'document')],
  ['row_security', 'on', 'No effect: there are no row policies.', boolean],
  ['spark.sql.shuffle.partitions', '200', 'No effect: the engine chooses its partitions.', integer(1, 2 ** 31 - 1)],

  ['server_version', POSTGRES_VERSION, 'The version of PostgreSQL that is followed.', undefined, reported],
  ['server_version_num', POSTGRES_VERSION_NUMBER, 'The same version as a number.'],
  ['server_encoding', 'UTF8', 'The encoding of all text.', undefined, reported],
  ['integer_datetimes', 'on', 'Times are whole microseconds.', undefined, reported],
  ['in_hot_standby', 'off', 'This server is no replica.', undefined, reported],
  ['is_superuser', 'on', 'Whether the user is the administrator.', undefined, reported],
  ['session_authorization', '', 'The user who connected.', undefined, reported],
  ['max_connections', '1000', 'How many clients may be connected at once.'],
  ['ssl', 'off', 'Whether the server takes TLS.'],
  ['lc_collate', 'C', 'Strings order by code point.'],
  ['lc_ctype', 'C.UTF-8', 'Letter case follows Unicode.'],
  ['max_identifier_length', '63', 'What clients are told. Longer names are kept whole.'],
  ['block_size', '8192', 'What clients are told. There are no pages.'],
  ['max_index_keys', '32', 'What clients are told. There are no indexes.'],
];

/** By name in lower case. */
export const SETTINGS: ReadonlyMap<string, SettingDefinition> = new Map(
  ROWS.map(([name, initial, doc, parse, traits]) => [name.toLowerCase(), { name, initial, doc, parse, ...traits }]),
);

export const SETTING_ALIASES: ReadonlyMap<string, string> = new Map([['spark.sql.session.timezone', 'timezone']]);
