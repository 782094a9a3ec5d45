// The scope in which a view's or function's text is bound: its own dialect, and nothing of the statement around it.
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { AnalyzerCatalog } from './catalog.js';
import { MAX_NESTING } from './prefetch.js';
import type { Scope } from './scope.js';

interface Definition {
  readonly dialect: Dialect;
  readonly catalog?: AnalyzerCatalog;
}

/** `title` is such as `view "v"`. */
export function definitionScope(definition: Definition, title: string, outer: Scope): Scope {
  // Two schemas may each have a definition of this name, so meeting it again does not yet prove a cycle.
  if (outer.expanding.length >= MAX_NESTING) {
    if (outer.expanding.includes(title)) {
      throw new SqlError(SqlState.invalidObjectDefinition, `${title} is defined in terms of itself`);
    }
    throw new SqlError(SqlState.statementTooComplex, 'views and functions are nested too deeply');
  }
  return {
    statement: outer.statement,
    dialect: definition.dialect,
    catalog: definition.catalog ?? outer.catalog,
    expanding: [...outer.expanding, title],
    functionArguments: [],
    commonTables: [],
    columns: [],
    clause: { name: title },
  };
}
