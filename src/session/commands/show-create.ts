// SHOW CREATE TABLE, for views too. The statement is in the dialect that the relation was made in.
import {
  columnsOfTable,
  GLOBAL_SCHEMA,
  isLasting,
  nameOfBinding,
  objectTypeOf,
  type Relation,
  type View,
} from '../../catalog/objects.js';
import { fieldText, nameText, stringText } from '../../catalog/sql-text.js';
import type { Dialect } from '../../common/dialect.js';
import { redactOptions, redactUrls } from '../../common/secrets.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { listing, textColumns } from '../result.js';
import type { Command } from './command.js';

const COLUMNS = textColumns('createtab_stmt');

export const showCreateTable: Command<Syntax.ShowCreateTable> = {
  describe: () => COLUMNS,
  run: ({ name }, context) => listing('SHOW', COLUMNS, [[statementOf(context.relation(name))]]),
};

function statementOf(relation: Relation): string {
  const { comment, columnComments, dialect } = relation;
  const columns = columnTexts(relation).map((text, index) =>
    [text, ...commentClause(columnComments?.[index], dialect)].join(' '),
  );
  const hasList = columns.length > 0 || relation.kind === 'memory';
  const head = headOf(relation) + (hasList ? ` (\n  ${columns.join(',\n  ')})` : '');
  const lines = [head, ...sourceClauses(relation), ...commentClause(comment, dialect)];
  if (relation.kind === 'memory' && relation.onCommit) lines.push(`ON COMMIT ${relation.onCommit.toUpperCase()}`);
  if (relation.kind === 'view') lines.push(`AS ${redactUrls(relation.text)}`, ...renamedInputs(relation));
  return lines.join('\n');
}

function headOf(relation: Relation): string {
  const { address, dialect } = relation;
  const type = objectTypeOf(relation).toUpperCase();
  const name = nameText(address.name, dialect);
  if (isLasting(address)) return `CREATE ${type} ${nameText(address.schema, dialect)}.${name}`;
  return `CREATE ${address.schema === GLOBAL_SCHEMA ? 'GLOBAL ' : ''}TEMPORARY ${type} ${name}`;
}

function columnTexts(relation: Relation): string[] {
  const { dialect } = relation;
  switch (relation.kind) {
    case 'view':
      return (relation.columns?.map(({ name }) => name) ?? relation.columnNames ?? []).map((name) =>
        nameText(name, dialect),
      );
    case 'external':
      return (relation.definition.schema ?? []).map((field) => fieldText(field, dialect));
    default:
      return columnsOfTable(relation).map((field, index) => {
        const { notNull, defaultText, secondDigits } = relation.rules[index];
        const column = fieldText(field, dialect) + (secondDigits === undefined ? '' : `(${secondDigits})`);
        return column + (notNull ? ' NOT NULL' : '') + (defaultText ? ` DEFAULT ${defaultText}` : '');
      });
  }
}

function sourceClauses(relation: Relation): string[] {
  if (relation.kind !== 'external') return [];
  const { definition, dialect } = relation;
  const options = Object.entries(redactOptions(definition.options)).map((option) =>
    option.map((text) => stringText(text, dialect)).join(' = '),
  );
  return [`USING ${definition.format}`, `OPTIONS (\n  ${options.join(',\n  ')})`];
}

function commentClause(comment: string | undefined, dialect: Dialect): string[] {
  return comment === undefined ? [] : [`COMMENT ${stringText(comment, dialect)}`];
}

/** The text is as it was written, so it would mislead about what has been renamed since. */
function renamedInputs({ bindings }: View): string[] {
  return [...bindings].flatMap(([key, { schema, name }]) => {
    const written = nameOfBinding(key);
    const isCurrent =
      written.at(-1) === name.toLowerCase() && [undefined, 'default', schema.toLowerCase()].includes(written.at(-2));
    return isCurrent ? [] : [`-- ${written.join('.')} is now ${schema}.${name}`.replace(/[\r\n]/g, ' ')];
  });
}
