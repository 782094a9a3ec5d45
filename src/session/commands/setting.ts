// SET, RESET and SHOW.

import type { Schema } from '../../columnar/types.js';
import { invalidParameter } from '../../common/errors.js';
import { quoteIdentifier } from '../../common/identifiers.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done, listing, textColumns } from '../result.js';
import { SETTINGS } from '../settings/definitions.js';
import { settingNamed } from '../settings/settings.js';
import type { Command } from './command.js';

export const setSetting: Command<Syntax.SetSetting> = {
  run({ name, values, local }, { session, dialect, names }) {
    // PostgreSQL passes over a schema that does not exist, but Spark's USE refuses it.
    if (name === 'search_path' && dialect === 'spark') {
      for (const schema of values ?? []) names.requireSchema(schema);
    }
    if (local) session.warnOutsideBlock('SET LOCAL');
    session.settings.set(name, values && joinValues(name, values), local);
    return done('SET');
  },
};

function joinValues(name: string, values: readonly string[]): string {
  const { list } = settingNamed(name);
  if (!list && values.length > 1) {
    throw invalidParameter(`SET ${name} takes only one argument`);
  }
  return (list === 'names' ? values.map(quoteIdentifier) : values).join(', ');
}

export const resetSetting: Command<Syntax.ResetSetting> = {
  run({ name }, { session }) {
    if (name === undefined) session.settings.resetAll();
    else session.settings.set(name, undefined);
    return done('RESET');
  },
};

function columnsOf({ name, asPairs }: Syntax.ShowSetting): Schema {
  if (asPairs) return textColumns('key', 'value');
  return name === undefined ? textColumns('name', 'setting', 'description') : textColumns(settingNamed(name).name);
}

export const showSetting: Command<Syntax.ShowSetting> = {
  describe: columnsOf,
  run(statement, { session: { settings } }) {
    const names =
      statement.name === undefined ? [...SETTINGS.keys(), ...settings.customNames()].sort() : [statement.name];
    const rows = names.map((key) => {
      const { name, doc } = settingNamed(key);
      const value = settings.get(key);
      if (statement.asPairs) return [statement.name ?? name, value];
      return statement.name === undefined ? [name, value, doc] : [value];
    });
    return listing('SHOW', columnsOf(statement), rows);
  },
};
