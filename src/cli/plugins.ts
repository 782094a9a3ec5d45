import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SqlError, SqlState } from '../common/errors.js';
import { registerSource } from '../dataset/custom/register.js';
import type { Instance } from '../session/instance.js';

/** Each is a module whose default export is a custom source, or an array of them. */
export async function loadPlugins(files: readonly string[], instance: Instance): Promise<void> {
  for (const file of files) {
    try {
      const plugin = await import(pathToFileURL(resolve(file)).href);
      for (const source of [plugin.default].flat()) registerSource(source, instance);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      throw new SqlError(SqlState.externalRoutineException, `cannot load the plugin "${file}": ${reason}`);
    }
  }
}
