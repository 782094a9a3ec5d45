import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { isFormat } from '../../connectors/registry.js';
import type { Instance } from '../../session/instance.js';
import type { CustomSource } from './contract.js';

export function registerSource(source: CustomSource, { customFormats }: Instance): void {
  // It may come from plain JavaScript.
  if (typeof source?.name !== 'string' || !/^[a-z_]\w*$/i.test(source.name) || typeof source.open !== 'function') {
    throw invalidParameter('a custom source needs a one-word name and an open function');
  }
  const name = source.name.toLowerCase();
  if (isFormat(name) || name === 'memory' || name === 'spark' || customFormats.has(name)) {
    throw new SqlError(SqlState.duplicateObject, `the format "${name}" already exists`);
  }
  customFormats.set(name, async (definition, context) =>
    (await import('./open.js')).openCustomSource(source, definition, context),
  );
}
