// Functions that name and describe the objects in pg_catalog.
import { arrayType, BIGINT, BOOLEAN, INT, OID, STRING } from '../../columnar/types.js';
import { defineScalar, type FunctionDefinition, overload } from '../define.js';
import { NAME, REGCLASS, served } from './served.js';

const LOOKUPS = [
  ['regclass', 'relation', 'pg_class'],
  ['regtype', 'type', 'integer'],
  ['regproc', 'function', 'pg_backend_pid'],
  ['regprocedure', 'function with these parameters', 'version()'],
  ['regnamespace', 'schema', 'public'],
  ['regrole', 'role', 'firesteel'],
] as const;

const lookups = LOOKUPS.map(([alias, what, example]) =>
  defineScalar({
    name: `to_${alias}`,
    doc: `The OID of the ${what} of this name, or NULL if there is none.`,
    overloads: [served('find_oid', [STRING], { kind: 'oid', alias }, { pass: (args) => [alias, ...args] })],
    examples: [{ sql: `to_${alias}('${example}')::text`, result: example }],
  }),
);

/** A function of one OID. */
function ofOid(name: string, returns: typeof STRING | typeof BOOLEAN, doc: string, of: string, result: string) {
  return defineScalar({
    name,
    doc,
    overloads: [served(name, [OID], returns)],
    examples: [{ sql: `${name}(${of})`, result }],
  });
}

const SAMPLE_FUNCTION = "'pg_cancel_backend'::regproc";

export const objectFunctions: readonly FunctionDefinition[] = [
  ...lookups,
  defineScalar({
    name: 'format_type',
    doc: "A type's name in SQL, from its OID and modifier.",
    overloads: [served('format_type', [OID, INT], STRING, { acceptsNulls: true })],
    examples: [{ sql: 'format_type(1700, 655366), format_type(1007, NULL)', result: 'numeric(10,2) | integer[]' }],
  }),
  defineScalar({
    name: 'oidvectortypes',
    doc: 'The names of a list of types.',
    overloads: [served('oidvectortypes', [arrayType(OID)], STRING)],
    examples: [{ sql: "oidvectortypes('23 25'::oidvector)", result: 'integer, text' }],
  }),
  defineScalar({
    name: 'pg_get_userbyid',
    doc: 'The name of a role.',
    overloads: [served('pg_get_userbyid', [OID], NAME)],
    examples: [{ sql: 'pg_get_userbyid(10)', result: 'firesteel' }],
  }),
  defineScalar({
    name: 'pg_get_viewdef',
    doc: "A view's query as it was written, or NULL for anything else. A second argument changes nothing.",
    overloads: [
      served('pg_get_viewdef', [OID, BOOLEAN], STRING, { optional: 1 }),
      served('pg_get_viewdef', [OID, INT], STRING),
      served('pg_get_viewdef', [STRING, BOOLEAN], STRING, { optional: 1 }),
    ],
    examples: [{ sql: "pg_get_viewdef('pg_class')", result: 'NULL' }],
  }),
  defineScalar({
    name: 'pg_get_expr',
    doc: 'The SQL text of an expression in pg_catalog. Expressions are held there as that text.',
    overloads: [overload([STRING, OID, BOOLEAN], STRING, (text) => text, { optional: 1, infallible: true })],
    examples: [{ sql: "pg_get_expr('1 + 2', 0)", result: '1 + 2' }],
  }),
  {
    ...ofOid('pg_get_function_arguments', STRING, "A function's parameters.", SAMPLE_FUNCTION, 'integer'),
    aliases: ['pg_get_function_identity_arguments'],
  },
  ofOid('pg_get_function_result', STRING, "A function's result type.", SAMPLE_FUNCTION, 'boolean'),
  ofOid('pg_get_functiondef', STRING, 'The statement that defines a function.', '0', 'NULL'),
  ofOid('pg_table_is_visible', BOOLEAN, 'Whether its name alone finds the relation.', "'pg_class'::regclass", 't'),
  ofOid('pg_function_is_visible', BOOLEAN, "Whether the function's schema is searched.", SAMPLE_FUNCTION, 't'),
  ofOid('pg_type_is_visible', BOOLEAN, 'True of every type: all are in pg_catalog.', '23', 't'),
  defineScalar({
    name: 'obj_description',
    doc: 'The comment on an object, given its OID and the name of the table in pg_catalog that lists it.',
    overloads: [served('obj_description', [OID, NAME], STRING, { optional: 1 })],
    examples: [{ sql: "obj_description('pg_get_userbyid'::regproc, 'pg_proc')", result: 'The name of a role.' }],
  }),
  defineScalar({
    name: 'col_description',
    doc: "The comment on a column, given its table's OID and its position from 1.",
    overloads: [served('col_description', [OID, INT], STRING)],
    examples: [{ sql: "col_description('pg_class'::regclass, 1)", result: 'NULL' }],
  }),
  defineScalar({
    name: 'pg_my_temp_schema',
    doc: "The OID of this connection's temporary schema, or 0 while that is empty.",
    overloads: [served('pg_my_temp_schema', [], OID)],
    examples: [{ sql: 'pg_my_temp_schema()', result: '0' }],
  }),
  defineScalar({
    name: 'pg_relation_size',
    aliases: ['pg_table_size', 'pg_total_relation_size'],
    doc: "The bytes of a managed table's files. 0 for a view, and NULL for any other table.",
    overloads: [served('pg_relation_size', [REGCLASS], BIGINT)],
    examples: [{ sql: "pg_relation_size('pg_tables')", result: '0' }],
  }),
  defineScalar({
    name: 'pg_database_size',
    doc: 'The bytes of all managed tables.',
    overloads: [served('pg_database_size', [OID], BIGINT), served('pg_database_size', [NAME], BIGINT)],
    examples: [{ sql: 'pg_database_size(current_database())', result: '0' }],
  }),
];
