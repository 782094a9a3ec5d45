// Writing to an external table of files.
import type { ExternalRelation, Relation } from '../../catalog/objects.js';
import { unsupported } from '../../common/errors.js';
import { FileSource } from '../../connectors/files/source.js';
import type { InsertTable } from '../../planner/analyzer/insert.js';
import { requireFileWrites, saveToFiles } from '../files/save.js';
import type { QueryExecution } from '../query-execution.js';
import type { StatementContext } from '../statement-context.js';

export interface FileInsertTarget extends InsertTable {
  readonly source: FileSource;
}

/** With any of these, a table may not see the new files, or may lie among files that are not its own. */
const SELECTING_OPTIONS = ['basePath', 'recursiveFileLookup', 'pathGlobFilter', 'modifiedAfter', 'modifiedBefore'];

/** The tables of the command line are for reading. */
export const isFileTable = (relation: Relation): relation is ExternalRelation =>
  relation.kind === 'external' && relation.definition.format !== 'jdbc' && !relation.isServed;

export async function fileInsertTarget(table: ExternalRelation, context: StatementContext): Promise<FileInsertTarget> {
  const { address, definition, dialect, folder } = table;
  requireFileWrites(context);
  const source = await context.openSource(definition, dialect, folder);
  if (!(source instanceof FileSource)) throw unsupported(`writing to a table of the format "${definition.format}"`);
  const selecting = SELECTING_OPTIONS.find((name) => name.toLowerCase() in definition.options);
  if (selecting) throw unsupported(`writing to a table with the option "${selecting}"`);
  return { name: address.name, schema: source.schema, source };
}

export async function insertIntoFiles(
  table: ExternalRelation,
  { source }: FileInsertTarget,
  rows: QueryExecution,
  overwrite: boolean,
  context: StatementContext,
): Promise<number> {
  const { outputOptionsOf } = await import('../../connectors/output/save.js');
  const known = (await outputOptionsOf(source.format)).map((name) => name.toLowerCase());
  const shared = Object.entries(table.definition.options).filter(([key]) => known.includes(key));
  const definition = { format: source.format, options: { ...Object.fromEntries(shared), ...source.insertOptions() } };
  const request = { mode: overwrite ? 'overwrite' : 'append', partitionBy: source.keyNames, target: 'table' } as const;
  const count = await saveToFiles(
    definition,
    rows,
    request,
    context,
    context.sourceContext(table.dialect, table.folder),
  );
  context.session.instance.cache.invalidate([table]);
  return count;
}
