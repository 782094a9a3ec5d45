// has_table_privilege and its kin. Each takes a role, which may be left out, an object, and a list of privileges.
import { BOOLEAN, type DataType, OID, SMALLINT, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { defineScalar, type FunctionDefinition, type ScalarOverload } from '../define.js';
import { NAME, served } from './served.js';

/** A column has the privileges of its table, so a `column` argument is not passed on. */
function overloadsFor(kind: string, column: readonly DataType[] = []): ScalarOverload[] {
  return [[], [NAME], [OID]].flatMap((role) =>
    [STRING, OID].map((object) => {
      const pass = (args: Value[]): Value[] => [
        kind,
        role[0] ? args[0] : null,
        args[role.length],
        args[args.length - 1],
      ];
      return served('has_privilege', [...role, object, ...column, STRING], BOOLEAN, { pass });
    }),
  );
}

function privilegeFunction(name: string, kind: string, sampleArguments: string): FunctionDefinition {
  return defineScalar({
    name,
    doc: `Whether a role, by default the current one, has any of these privileges on a ${kind}.`,
    overloads: overloadsFor(kind),
    examples: [{ sql: `${name}(${sampleArguments})`, result: 't' }],
  });
}

export const privilegeFunctions: readonly FunctionDefinition[] = [
  privilegeFunction('has_table_privilege', 'table', "'pg_class', 'SELECT'"),
  privilegeFunction('has_any_column_privilege', 'table', "'pg_class', 'SELECT, UPDATE'"),
  privilegeFunction('has_schema_privilege', 'schema', "current_user, 'public', 'USAGE'"),
  privilegeFunction('has_database_privilege', 'database', "'firesteel', 'CONNECT'"),
  privilegeFunction('has_function_privilege', 'function', "'version()', 'EXECUTE'"),
  privilegeFunction('has_type_privilege', 'type', "'integer', 'USAGE'"),
  privilegeFunction('pg_has_role', 'role', "current_user, 'MEMBER'"),
  defineScalar({
    name: 'has_column_privilege',
    doc: "Whether a role has any of these privileges on a column. They are its table's, so the column is not looked up.",
    overloads: [...overloadsFor('table', [STRING]), ...overloadsFor('table', [SMALLINT])],
    examples: [{ sql: "has_column_privilege('pg_class', 'relname', 'UPDATE')", result: 'f' }],
  }),
];
