import { unsupported } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import { StatementContext } from '../statement-context.js';
import type { Command } from './command.js';
import { createRelation } from './create.js';
import { defineView } from './create-view.js';

export const cache: Command<Syntax.Cache> = {
  async run({ name, lazy, options, query, queryText = '' }, context) {
    const { session, dialect, parameters } = context;
    for (const { key, value, position } of options) {
      if (key.toLowerCase() === 'storagelevel' && /^memory_/i.test(value)) continue;
      throw unsupported(`the cache option ${key} = "${value}"`, { position, hint: 'Rows are cached in memory.' });
    }
    if (query) {
      const creation = { name, lifetime: 'temporary', orReplace: false, ifNotExists: false } as const;
      await createRelation(creation, 'view', context, (address) => defineView(address, { query, queryText }, context));
    }
    await cacheRelation(name, lazy, new StatementContext(session, dialect, parameters));
    return done('CACHE TABLE');
  },
};

async function cacheRelation(name: Syntax.QualifiedName, lazy: boolean, context: StatementContext): Promise<void> {
  const { cache } = context.session.instance;
  const relation = context.relation(name);
  if (relation.kind === 'memory') return;
  const wasCached = cache.has(relation);
  cache.add(relation);
  try {
    if (!lazy) await context.lookup.resolve(relation);
  } catch (error) {
    if (!wasCached) cache.remove(relation);
    throw error;
  }
}

export const uncache: Command<Syntax.Uncache> = {
  run({ name, ifExists }, context) {
    const { cache } = context.session.instance;
    if (!name) {
      cache.clear();
      return done('CLEAR CACHE');
    }
    const relation = ifExists ? context.findRelation(name) : context.relation(name);
    if (relation) cache.remove(relation);
    return done('UNCACHE TABLE');
  },
};

/** Files are looked at anew by every statement, so only cached rows can be out of date. */
export const refresh: Command<Syntax.Refresh> = {
  run({ name }, context) {
    const inputs = context.names.snapshot.inputsOf(context.relation(name));
    context.session.instance.cache.invalidate(inputs);
    return done('REFRESH TABLE');
  },
};
