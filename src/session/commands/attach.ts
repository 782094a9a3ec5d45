// CREATE SCHEMA ... USING: an external table for each table and view that a database, or the cluster, has now.

import { uniqueNamer } from '../../catalog/names.js';
import type { ExternalRelation } from '../../catalog/objects.js';
import { unsupported } from '../../common/errors.js';
import type { SourceDefinition } from '../../connectors/source.js';
import { requireCluster } from '../../connectors/spark/cluster.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { openWithSecrets } from '../access/environment.js';
import type { StatementContext } from '../statement-context.js';
import { folderFor, optionsOf } from './create.js';

interface Listed {
  readonly name: string;
  /** What its owner calls it. */
  readonly remoteName: string;
  readonly options: SourceDefinition['options'];
}

export async function tablesToAttach(
  schema: string,
  { format, options: written }: NonNullable<Syntax.CreateSchema['source']>,
  context: StatementContext,
): Promise<ExternalRelation[]> {
  if (format !== 'jdbc' && format !== 'spark') {
    throw unsupported(`a schema USING ${format}`, { hint: 'A schema is attached USING jdbc or USING spark.' });
  }
  const { dialect } = context;
  const list = format === 'jdbc' ? tablesOfDatabase : tablesOfCluster;
  const listed = await list({ format, options: optionsOf(written) }, context);
  const uniqueName = uniqueNamer();
  return listed.map(({ name: wanted, remoteName, options }): ExternalRelation => {
    const name = uniqueName(wanted);
    if (name !== wanted) context.session.notify(`the table ${remoteName} is attached as "${name}"`);
    const address = { space: 'relation', schema, name } as const;
    const definition = { format, options };
    return { kind: 'external', address, declaredAs: 'table', definition, dialect, folder: folderFor(address) };
  });
}

async function tablesOfDatabase(definition: SourceDefinition, context: StatementContext): Promise<Listed[]> {
  const { listJdbcTables } = await import('../../connectors/jdbc/list.js');
  const listed = await openWithSecrets(definition, (filled) =>
    listJdbcTables(filled, context.sourceContext(context.dialect)),
  );
  const { schema: _onlyForListing, ...shared } = definition.options;
  return listed.map(({ name, dbtable }) => ({ name, remoteName: dbtable, options: { ...shared, dbtable } }));
}

async function tablesOfCluster(definition: SourceDefinition, context: StatementContext): Promise<Listed[]> {
  const { listSparkTables } = await import('../../connectors/spark/catalog.js');
  const cluster = requireCluster(context.session.instance.cluster);
  const names = await listSparkTables(cluster, definition, context.sourceContext(context.dialect));
  return names.map((table) => ({ name: table, remoteName: table, options: { ...definition.options, table } }));
}
