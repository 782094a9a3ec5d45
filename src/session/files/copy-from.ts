// The files of COPY ... FROM 'path'.
import { setImmediate } from 'node:timers/promises';
import type { Schema } from '../../columnar/types.js';
import { FileCursor } from '../../connectors/files/bytes.js';
import { decompressed } from '../../connectors/files/compression.js';
import { listFiles } from '../../connectors/files/open.js';
import { ACCESS_OPTIONS } from '../../connectors/files/systems/choose.js';
import type { ListedFile } from '../../connectors/files/systems/file-system.js';
import { formatOfPath } from '../../connectors/registry.js';
import type { TableSource } from '../../connectors/source.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { openWithSecrets } from '../access/environment.js';
import { optionsOf } from '../commands/create.js';
import type { StatementContext } from '../statement-context.js';
import { isTabSeparated } from './copy-to.js';

export interface CopyFile {
  readonly path: string;
  readonly chunks: AsyncIterable<Buffer>;
}

/** Files in one of PostgreSQL's own formats are decoded as STDIN is, by `options`. The others are opened as a source. */
export type CopyInput =
  | { readonly options: readonly Syntax.CopyOption[]; readonly files: readonly CopyFile[] }
  | { readonly source: TableSource };

const isAccessOption = ({ key }: Syntax.Option): boolean => ACCESS_OPTIONS.some((name) => name.toLowerCase() === key);

/** `schema` has the columns that are copied. */
export async function openCopyInput(
  path: string,
  statement: Syntax.Copy,
  schema: Schema,
  context: StatementContext,
): Promise<CopyInput> {
  const { format: named, ...given } = optionsOf(statement.options);
  const format = named?.toLowerCase() ?? formatOfPath(path) ?? 'text';
  if (format !== 'csv' && format !== 'text' && format !== 'binary') {
    // JSON has no types of its own, and inferred ones could lose what the table's would keep.
    const json = { format, options: { mode: 'FAILFAST', ...given, path }, schema };
    const definition = format === 'json' ? json : { format, options: { ...given, path } };
    return { source: await context.openSource(definition, context.dialect) };
  }
  const access = optionsOf(statement.options.filter(isAccessOption));
  const listed = await openWithSecrets({ format, options: access }, ({ options }) =>
    listFiles(path, options, context.sourceContext(context.dialect)),
  );
  const { signal } = context.session.activity;
  const implied = named === undefined && format === 'csv' ? impliedByName(path) : {};
  const defaults = Object.entries(implied).filter(([key]) => !(key in given));
  return {
    files: listed.map((file) => ({ path: file.path, chunks: chunksOf(file, signal) })),
    options: [
      ...statement.options.filter((option) => !isAccessOption(option)),
      ...defaults.map(([key, value]) => ({ key, value, position: statement.position })),
    ],
  };
}

/** What COPY TO writes under such a name. The header must match, so that a first row is never taken for one. */
function impliedByName(path: string): Record<string, string> {
  return { format: 'csv', header: 'match', delimiter: isTabSeparated(path) ? '\t' : ',' };
}

async function* chunksOf(file: ListedFile, signal: AbortSignal): AsyncGenerator<Buffer> {
  for await (const chunk of decompressed(new FileCursor(file))) {
    yield Buffer.from(chunk);
    // A local file is read without waiting, so other connections would get no turn.
    await setImmediate();
    signal.throwIfAborted();
  }
}
