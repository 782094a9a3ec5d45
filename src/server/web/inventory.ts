// The catalog and the cache, as the page lists them.
import { objectTypeOf, PUBLIC_SCHEMA, type Relation } from '../../catalog/objects.js';
import type { CatalogSnapshot } from '../../catalog/snapshot.js';
import { nameText } from '../../catalog/sql-text.js';
import { countRows, sizeOfBatch } from '../../columnar/column.js';
import type { Dialect } from '../../common/dialect.js';
import { type Identity, mayOversee } from '../../session/access/access.js';
import type { Instance } from '../../session/instance.js';
import type { CachedRelation, RelationSummary } from './api.js';

const relationsIn = (snapshot: CatalogSnapshot): Relation[] =>
  snapshot.all().filter((object) => object.kind !== 'function');

export function sqlNameOf({ schema, name }: { schema: string; name: string }, dialect: Dialect): string {
  return (schema === PUBLIC_SCHEMA ? [name] : [schema, name]).map((part) => nameText(part, dialect)).join('.');
}

/** Those that every connection sees. */
export function listRelations({ catalog, cache, dialect }: Instance): RelationSummary[] {
  const summaries = relationsIn(catalog.snapshot).map((relation) => ({
    schema: relation.address.schema,
    name: relation.address.name,
    sqlName: sqlNameOf(relation.address, dialect),
    kind: relation.kind === 'external' ? relation.definition.format : objectTypeOf(relation),
    isCached: cache.has(relation),
  }));
  return summaries.sort((a, b) => a.schema.localeCompare(b.schema, 'en') || a.name.localeCompare(b.name, 'en'));
}

/** With the temporary ones of the connections that the viewer may oversee. */
export function listCached({ catalog, cache, sessions }: Instance, viewer: Identity): CachedRelation[] {
  const summarize = (relation: Relation, name: string): CachedRelation => {
    const sources = cache.sourcesOf(relation);
    const bytes = sources.flatMap(({ batches }) => batches).reduce((sum, batch) => sum + sizeOfBatch(batch), 0);
    return { name, rows: sources[0] && countRows(sources[0].batches), bytes };
  };
  const cachedIn = (snapshot: CatalogSnapshot): Relation[] =>
    relationsIn(snapshot).filter((relation) => cache.has(relation));
  const cached = cachedIn(catalog.snapshot).map((relation) =>
    summarize(relation, sqlNameOf(relation.address, 'postgres')),
  );
  for (const session of sessions.values()) {
    if (!mayOversee(viewer, session.access)) continue;
    for (const relation of cachedIn(session.catalog.temporaryObjects)) {
      cached.push(summarize(relation, `${relation.address.name} (connection ${session.id})`));
    }
  }
  return cached;
}
