import { SqlError, SqlState } from '../common/errors.js';
import { formatOfFolder, formatOfPath, isFormat } from '../connectors/registry.js';
import type { SourceContext, SourceDefinition } from '../connectors/source.js';

/** The format of a file, folder or glob named in FROM. Undefined if `given`, as in given.`path`, is no format. */
export async function formatOfFiles(
  path: string,
  given: string | undefined,
  options: SourceDefinition['options'],
  context: SourceContext,
): Promise<string | undefined> {
  if (given !== undefined) return isFormat(given) ? given.toLowerCase() : undefined;
  const byName = formatOfPath(path);
  if (byName) return byName;
  const byFiles = await formatOfFolder(path, options, context);
  if (byFiles) return byFiles;
  throw new SqlError(SqlState.invalidParameterValue, `the format of "${path}" cannot be told from its name`, {
    hint: `Name the format, as in csv.\`${path}\`. A SQLite database is read with CREATE TEMPORARY VIEW ... USING jdbc.`,
  });
}
