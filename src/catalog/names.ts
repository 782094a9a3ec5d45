// Finds what a name stands for.
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import { type Address, type CatalogObject, DATABASE_NAME, TEMPORARY_SCHEMA } from './objects.js';
import type { CatalogSnapshot } from './snapshot.js';

export class NameResolver {
  /** The schemas on the path that exist. */
  readonly searchPath: readonly string[];

  /** `database` is the name that the client connected under. */
  constructor(
    readonly snapshot: CatalogSnapshot,
    writtenPath: readonly string[],
    private readonly database: string,
  ) {
    this.searchPath = writtenPath.flatMap((name) => this.schemaNamed(name) ?? []);
  }

  /** The schema's own spelling of the name, if there is such a schema. */
  schemaNamed(name: string): string | undefined {
    return this.snapshot.schemaNamed(name)?.address.name;
  }

  requireSchema(name: string, position?: number): string {
    const schema = this.schemaNamed(name);
    if (schema) return schema;
    throw new SqlError(SqlState.invalidSchemaName, `schema "${name}" does not exist`, { position });
  }

  /** Where a name without a schema is looked for, in order. */
  get visibleSchemas(): readonly string[] {
    return this.searchPath.includes(TEMPORARY_SCHEMA) ? this.searchPath : [TEMPORARY_SCHEMA, ...this.searchPath];
  }

  find(space: Address['space'], parts: readonly string[]): CatalogObject | undefined {
    const { schema, name } = this.split(parts);
    for (const candidate of schema === undefined ? this.visibleSchemas : [this.schemaNamed(schema)]) {
      const object = candidate && this.snapshot.get({ space, schema: candidate, name });
      if (object) return object;
    }
    return undefined;
  }

  split(parts: readonly string[]): { schema?: string; name: string } {
    const [name, schema, database, ...more] = parts.toReversed();
    if (more.length > 0) {
      throw new SqlError(SqlState.syntaxError, `improper qualified name (too many dotted names): ${parts.join('.')}`);
    }
    const ours = [DATABASE_NAME, this.database.toLowerCase(), 'spark_catalog'];
    if (database !== undefined && !ours.includes(database.toLowerCase())) {
      throw unsupported(`naming another database ("${parts.join('.')}")`);
    }
    return { schema, name };
  }
}

/** Gives out names that differ in more than case, by numbering those that would not. */
export function uniqueNamer(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    let name = wanted;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${wanted}_${count}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
