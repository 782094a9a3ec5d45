import type { UserOverload } from '../../catalog/objects.js';
import { type Schema, typeName } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { redactUrls } from '../../common/secrets.js';
import type { FunctionDefinition } from '../../functions/define.js';
import { functionsNamed } from '../../functions/registry.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import type { StatementContext } from '../statement-context.js';

/** The lines of DESCRIBE FUNCTION. */
export function describeFunction(name: Syntax.QualifiedName, extended: boolean, context: StatementContext): string[] {
  const parts = partsOf(name);
  const own = context.names.find('function', parts);
  if (own?.kind === 'function') {
    return [`Function: ${own.address.name}`, ...own.overloads.flatMap((overload) => userLines(overload, extended))];
  }
  const builtInName = parts.join('.').replace(/^pg_catalog\./, '');
  const definitions = functionsNamed(builtInName);
  if (definitions.length === 0) {
    const { position } = name[0];
    throw new SqlError(SqlState.undefinedFunction, `function "${parts.join('.')}" does not exist`, { position });
  }
  return [`Function: ${builtInName}`, ...definitions.flatMap((definition) => builtInLines(definition, extended))];
}

function builtInLines({ kind, dialect, doc, examples }: FunctionDefinition, extended: boolean): string[] {
  const lines = [`Type: ${kind === 'macro' ? 'SCALAR' : kind.toUpperCase()}`, `Usage: ${doc}`];
  if (dialect) lines.push(`Dialect: ${dialect}`);
  if (!extended) return lines;
  const shown = examples.flatMap(({ sql, result, dialect }) => [
    `  > SELECT ${sql};${dialect ? ` -- ${dialect}` : ''}`,
    ...result.split('\n').map((row) => `   ${row}`),
  ]);
  return [...lines, 'Examples:', ...shown];
}

function userLines({ definition, text, comment }: UserOverload, extended: boolean): string[] {
  const show = (fields: Schema): string =>
    fields.map(({ name, type }) => `${name} ${typeName(type)}`.trim()).join(', ');
  const lines = [`Type: ${definition.kind.toUpperCase()}`, `Input: (${show(definition.params)})`];
  if (definition.returns) {
    const returns = 'kind' in definition.returns ? typeName(definition.returns) : `(${show(definition.returns)})`;
    lines.push(`Returns: ${returns}`);
  }
  if (comment) lines.push(`Comment: ${comment}`);
  return extended ? [...lines, `Dialect: ${definition.dialect}`, `Body: ${redactUrls(text)}`] : lines;
}
