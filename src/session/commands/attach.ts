// CREATE SCHEMA ... USING jdbc: an external table for each table and view that a database has now.
import type { ExternalRelation } from '../../catalog/objects.js';
import { unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { openWithSecrets } from '../access/environment.js';
import type { StatementContext } from '../statement-context.js';
import { folderFor, optionsOf } from './create.js';

export async function tablesToAttach(
  schema: string,
  { format, options: written }: NonNullable<Syntax.CreateSchema['source']>,
  context: StatementContext,
): Promise<ExternalRelation[]> {
  if (format !== 'jdbc') throw unsupported(`a schema USING ${format}`, { hint: 'A database is attached USING jdbc.' });
  const { dialect } = context;
  const options = optionsOf(written);
  const { listJdbcTables } = await import('../../connectors/jdbc/list.js');
  const listed = await openWithSecrets({ format, options }, (filled) =>
    listJdbcTables(filled, context.sourceContext(dialect)),
  );
  const { schema: _onlyForListing, ...shared } = options;
  const taken = new Set<string>();
  return listed.map(({ name: wanted, dbtable }): ExternalRelation => {
    // Names here must differ in more than case.
    let name = wanted;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${wanted}_${count}`;
    taken.add(name.toLowerCase());
    if (name !== wanted) context.session.notify(`the table ${dbtable} is attached as "${name}"`);
    const address = { space: 'relation', schema, name } as const;
    const definition = { format, options: { ...shared, dbtable } };
    return { kind: 'external', address, declaredAs: 'table', definition, dialect, folder: folderFor(address) };
  });
}
