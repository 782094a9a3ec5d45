// Functions about what Firesteel does not have. Tools call them as they browse, and get PostgreSQL's answer for "none".
import { arrayType, BIGINT, BOOLEAN, type DataType, INT, OID, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { defineGenerator, defineScalar, type FunctionDefinition, overload } from '../define.js';
import { NAME, REGCLASS } from './served.js';

type Row = readonly [names: string, what: string, params: readonly DataType[], optional: number, DataType, Value];

// biome-ignore format: a table reads best with one row a line
const CONSTANTS: readonly Row[] = [
  ['pg_get_indexdef', 'indexes', [OID, INT, BOOLEAN], 2, STRING, null],
  ['pg_indexes_size', 'indexes', [REGCLASS], 0, BIGINT, 0],
  ['pg_stat_get_numscans', 'counts of scans', [OID], 0, BIGINT, null],
  ['pg_get_constraintdef', 'named constraints', [OID, BOOLEAN], 1, STRING, null],
  ['pg_get_triggerdef', 'triggers', [OID, BOOLEAN], 1, STRING, null],
  ['pg_get_ruledef', 'rules but those of views', [OID, BOOLEAN], 1, STRING, null],
  ['pg_get_partkeydef pg_get_partition_constraintdef', 'partitions', [OID], 0, STRING, null],
  ['pg_get_statisticsobjdef pg_get_statisticsobjdef_columns', 'statistics objects', [OID], 0, STRING, null],
  ['pg_get_serial_sequence', 'sequences', [STRING, STRING], 0, STRING, null],
  ['pg_get_function_sqlbody', 'parsed bodies of functions', [OID], 0, STRING, null],
  ['pg_relation_is_publishable', 'publications', [REGCLASS], 0, BOOLEAN, false],
  ['pg_relation_filepath', 'heap files', [REGCLASS], 0, STRING, null],
  ['pg_tablespace_location', 'tablespaces but the default one', [OID], 0, STRING, ''],
  ['pg_tablespace_size', 'tablespaces but the default one', [OID], 0, BIGINT, null],
  ['shobj_description', 'comments on databases or roles', [OID, NAME], 0, STRING, null],
  ['pg_is_other_temp_schema', "listings of other connections' temporary schemas", [OID], 0, BOOLEAN, false],
  ['pg_collation_is_visible', 'collations outside pg_catalog', [OID], 0, BOOLEAN, true],
  ['pg_operator_is_visible pg_opclass_is_visible pg_opfamily_is_visible', 'listed operators', [OID], 0, BOOLEAN, null],
  ['pg_conversion_is_visible', 'conversions', [OID], 0, BOOLEAN, null],
  ['pg_statistics_obj_is_visible', 'statistics objects', [OID], 0, BOOLEAN, null],
  ['pg_ts_config_is_visible pg_ts_dict_is_visible', 'text search objects', [OID], 0, BOOLEAN, null],
  ['pg_ts_parser_is_visible pg_ts_template_is_visible', 'text search objects', [OID], 0, BOOLEAN, null],
  ['pg_blocking_pids', 'locks to wait for', [INT], 0, arrayType(INT), []],
  ['pg_is_in_recovery', 'replicas', [], 0, BOOLEAN, false],
  ['pg_advisory_unlock_all', 'advisory locks', [], 0, STRING, ''],
];

function constantFunction([names, what, params, optional, returns, value]: Row): FunctionDefinition {
  const [name, ...aliases] = names.split(' ');
  const samples = params.map((param) => (param.kind === 'boolean' ? 'true' : "'0'"));
  const text = typeof value === 'string' ? `'${value}'` : Array.isArray(value) ? "'{}'" : String(value).toUpperCase();
  return defineScalar({
    name,
    aliases,
    doc: `Always ${text}: there are no ${what}.`,
    overloads: [overload(params, returns, () => value, { optional, infallible: true })],
    examples: [{ sql: `${name}(${samples.join(', ')}) IS NOT DISTINCT FROM ${text}`, result: 't' }],
  });
}

export const absentFunctions: readonly FunctionDefinition[] = [
  ...CONSTANTS.map(constantFunction),
  defineGenerator({
    name: 'pg_partition_ancestors',
    doc: 'No rows: no table is a partition of another.',
    overloads: [{ params: [REGCLASS], columns: () => [{ name: 'relid', type: REGCLASS }], prepare: () => () => [] }],
    examples: [{ sql: "count(*) FROM pg_partition_ancestors('0')", result: '0' }],
  }),
];
