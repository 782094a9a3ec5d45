import { SqlError, SqlState } from '../common/errors.js';
import { listFiles } from '../connectors/files/list.js';
import { formatOfPath, isFormat } from '../connectors/registry.js';
import type { SourceContext } from '../connectors/source.js';

/** The format of a file, folder or glob named in FROM. Undefined if `given`, as in given.`path`, is no format. */
export function formatOfFiles(
  path: string,
  given: string | undefined,
  guard: Pick<SourceContext, 'resolvePath'>,
): string | undefined {
  if (given !== undefined) return isFormat(given) ? given.toLowerCase() : undefined;
  const byName = formatOfPath(path);
  if (byName) return byName;
  const [format, ...others] = new Set(listFiles(path, guard).map((file) => formatOfPath(file.path)));
  if (format && others.length === 0) return format;
  throw new SqlError(SqlState.invalidParameterValue, `the format of "${path}" cannot be told from its name`, {
    hint: `Name the format, as in csv.\`${path}\`. A SQLite database is read with CREATE TEMPORARY VIEW ... USING jdbc.`,
  });
}
