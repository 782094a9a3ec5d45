// The scope in which a view's or function's text is bound: its own dialect, and nothing of the statement around it.
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { AnalyzerCatalog } from './catalog.js';
import { MAX_NESTING } from './prefetch.js';
import type { Scope } from './scope.js';

const MAX_NAMESAKES = 20;
/** Views that each read the one before twice would double the work at every step, and binding cannot pause. */
const MAX_EXPANSIONS = 20_000;

interface Definition {
  readonly dialect: Dialect;
  readonly catalog?: AnalyzerCatalog;
}

/** `title` is such as `view "v"`. */
export function definitionScope(definition: Definition, title: string, outer: Scope): Scope {
  // Two schemas may each have a definition of this name, so meeting it again does not yet prove a cycle.
  if (outer.expanding.filter((other) => other === title).length >= MAX_NAMESAKES) {
    throw new SqlError(SqlState.invalidObjectDefinition, `${title} is defined in terms of itself`);
  }
  if (outer.expanding.length >= MAX_NESTING) {
    throw new SqlError(SqlState.statementTooComplex, 'views and functions are nested too deeply');
  }
  if (++outer.statement.expansions > MAX_EXPANSIONS) {
    throw new SqlError(SqlState.statementTooComplex, `views and functions are used more than ${MAX_EXPANSIONS} times`, {
      hint: 'Each use inside another one counts. Store a view that is read often, or name it once in WITH.',
    });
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
