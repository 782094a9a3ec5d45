// Casts that are written as calls, such as int(x).
import { STRING, typeName } from '../../columnar/types.js';
import type { Dialect } from '../../common/dialect.js';
import { defineMacro, defineScalar, type MacroFunction, preparedOverload } from '../define.js';
import { ANY } from '../signature.js';

function castCall(dialect: Dialect, name: string, argument: string, result: string): MacroFunction {
  return defineMacro({
    name,
    dialect,
    doc: `CAST(x AS ${name}).`,
    overloads: [{ params: ['x'], sql: `CAST(x AS ${name})` }],
    examples: [{ sql: `${name}(${argument})`, result }],
  });
}

export const conversionFunctions = [
  ...['tinyint', 'smallint', 'int', 'bigint'].map((name) => castCall('spark', name, '2.7', '2')),
  ...['float', 'double'].map((name) => castCall('spark', name, "'2.5'", '2.5')),
  castCall('spark', 'decimal', '2.7', '3'),
  castCall('spark', 'boolean', '1', 't'),
  castCall('spark', 'string', '1e7', '1.0E7'),
  castCall('spark', 'binary', "'A'", '\\x41'),
  castCall('spark', 'timestamp', "'2024-02-29'", '2024-02-29 00:00:00+00'),
  castCall('spark', 'time', "'7:05'", '07:05:00'),
  castCall('spark', 'date', "'2024-2'", '2024-02-01'),
  castCall('postgres', 'date', "'2024-02-29'", '2024-02-29'),
  ...['int2', 'int4', 'int8'].map((name) => castCall('postgres', name, '2.7', '3')),
  ...['float4', 'float8'].map((name) => castCall('postgres', name, "'2.5'", '2.5')),
  castCall('postgres', 'bool', '1', 't'),
  castCall('postgres', 'text', 'true', 'true'),
  defineScalar({
    name: 'typeof',
    doc: "The type of x, in Spark's notation.",
    overloads: [
      preparedOverload(
        [ANY],
        STRING,
        ({ args }) =>
          () =>
            typeName(args[0].type),
        { acceptsNulls: true, infallible: true },
      ),
    ],
    examples: [{ sql: 'typeof(1), typeof(1.50)', result: 'int | decimal(3,2)' }],
  }),
];
