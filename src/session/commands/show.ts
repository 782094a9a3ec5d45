// SHOW TABLES and its kin, with Spark's columns.

import { DATABASE_NAME, GLOBAL_SCHEMA, objectTypeOf, TEMPORARY_SCHEMA } from '../../catalog/objects.js';
import { BOOLEAN, type Schema } from '../../columnar/types.js';
import { compareStrings } from '../../columnar/utf8.js';
import type { Row } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { functionNames } from '../../functions/registry.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import { listing, textColumns } from '../result.js';
import type { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';

const IS_TEMPORARY = { name: 'isTemporary', type: BOOLEAN };

const COLUMNS: Readonly<Record<Syntax.ShowObjects['objects'], Schema>> = {
  tables: [...textColumns('namespace', 'tableName'), IS_TEMPORARY],
  views: [...textColumns('namespace', 'viewName'), IS_TEMPORARY],
  schemas: textColumns('namespace'),
  functions: textColumns('function'),
  columns: textColumns('col_name'),
  catalogs: textColumns('catalog'),
};

export const showObjects: Command<Syntax.ShowObjects> = {
  describe: ({ objects }) => COLUMNS[objects],
  async run(statement, context) {
    const { objects, pattern = '*' } = statement;
    const nameColumn = objects === 'tables' || objects === 'views' ? 1 : 0;
    const rows = (await rowsOf(statement, context)).filter((row) => matches(row[nameColumn] as string, pattern));
    return listing('SHOW', COLUMNS[objects], rows);
  },
};

async function rowsOf({ objects, from, scope }: Syntax.ShowObjects, context: StatementContext): Promise<Row[]> {
  const single = (names: Iterable<string>): Row[] => [...names].sort(compareStrings).map((name) => [name]);
  if (objects === 'catalogs') return single([DATABASE_NAME]);
  if (objects === 'schemas') {
    const schemas = context.names.snapshot.schemas().map(({ address }) => address.name);
    return single(schemas.filter((schema) => schema !== TEMPORARY_SCHEMA));
  }
  if (objects === 'columns') {
    if (!from) throw new SqlError(SqlState.syntaxError, 'SHOW COLUMNS needs a table');
    return (await context.columnsOf(context.relation(from))).map(({ name }) => [name]);
  }
  // As in Spark, the connection's temporary objects are listed with those of any schema.
  const named = from && context.names.requireSchema(partsOf(from).join('.'), from[0].position);
  const schemas = named ? [named, TEMPORARY_SCHEMA] : context.names.visibleSchemas;
  const visible = context.names.snapshot.all().filter(({ address }) => schemas.includes(address.schema));
  if (objects === 'functions') {
    const own = visible.filter(({ kind }) => kind === 'function').map(({ address }) => address.name);
    return single(new Set([...(scope === 'user' ? [] : functionNames()), ...(scope === 'system' ? [] : own)]));
  }
  return visible
    .filter((object) => (objects === 'views' ? objectTypeOf(object) === 'view' : object.kind !== 'function'))
    .map(({ address }) => address)
    .sort((a, b) => compareStrings(b.schema, a.schema) || compareStrings(a.name, b.name))
    .map(({ schema, name }) => {
      const isOwn = schema === TEMPORARY_SCHEMA;
      return [isOwn ? '' : schema, name, isOwn || schema === GLOBAL_SCHEMA];
    });
}

/** `*` stands for any text, and `|` parts choices. */
function matches(name: string, pattern: string): boolean {
  const text = name.toLowerCase();
  return pattern.split('|').some((choice) => {
    const [first, ...rest] = choice.trim().toLowerCase().split('*');
    const last = rest.pop();
    if (last === undefined) return text === first;
    let at = first.length;
    for (const piece of rest) {
      const found = text.indexOf(piece, at);
      if (found < 0) return false;
      at = found + piece.length;
    }
    return text.startsWith(first) && text.slice(at).endsWith(last);
  });
}
