// Fetches whatever a statement names before it is bound, so that binding need not wait for anything.

import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { mapInSteps, type Pacer } from '../../common/steps.js';
import type { TableSource } from '../../connectors/source.js';
import type { FunctionContext } from '../../functions/define.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { partsOf } from '../../sql/syntax/name.js';
import type { AnalyzerCatalog, CatalogRelation, SqlFunction } from './catalog.js';
import type { Step } from './dataset.js';
import { type Named, namedIn, type SetAside } from './named.js';

/** Views and functions may not nest deeper. It also ends a cycle among views that have catalogs of their own. */
export const MAX_NESTING = 512;

/** A failure waits until the name is used, as the name may turn out to be that of a common table. */
type Outcome = { readonly found: unknown } | { readonly error: unknown };

interface Place {
  readonly catalog: AnalyzerCatalog;
  readonly dialect: Dialect;
}

export class Prefetched {
  /** Those that were met on the way, with where they stand. */
  readonly longValues = new Map<Syntax.Values, Place>();
  private readonly outcomes = new Map<AnalyzerCatalog, Map<string, Outcome>>();
  private readonly steps = new Map<Step, TableSource | undefined>();

  constructor(
    private readonly functionContext: FunctionContext,
    private readonly pacer: Pacer,
  ) {}

  /** `syntax` is any part of a syntax tree, or a list of them. */
  async fetch(syntax: unknown, place: Place, depth = 0): Promise<void> {
    if (depth > MAX_NESTING) throw new SqlError(SqlState.statementTooComplex, 'views are nested too deeply');
    const outcomes = this.outcomes.get(place.catalog) ?? new Map<string, Outcome>();
    this.outcomes.set(place.catalog, outcomes);
    const aside: SetAside = { steps: [], longValues: [] };
    const named = namedIn(syntax, aside);
    for (const values of aside.longValues) {
      this.longValues.set(values, place);
      await this.pacer.run(mapInSteps(values.rows, (row) => namedIn(row, aside, named)));
    }
    for (const step of aside.steps) await this.fetchStep(step, place, depth);
    for (const node of named) {
      if (this.pacer.isDue) await this.pacer.pause();
      const key = keyOf(node, place.dialect);
      if (outcomes.has(key)) continue;
      try {
        const found = node.kind === 'Call' ? await fetchFunctions(node, place) : await fetchRelation(node, place);
        outcomes.set(key, { found });
        for (const definition of [found ?? []].flat()) await this.fetchInside(definition, place, depth + 1);
      } catch (error) {
        outcomes.set(key, { error });
      }
    }
  }

  relation(node: Syntax.Table | Syntax.File, place: Place): CatalogRelation | undefined {
    if (node.kind === 'Table') place.catalog.onUse?.(nameOf(node));
    return this.found(node, place) as CatalogRelation | undefined;
  }

  functions(node: Syntax.Call, place: Place): readonly SqlFunction[] {
    return (this.found(node, place) as readonly SqlFunction[] | undefined) ?? [];
  }

  /** What the step's `open` gave. */
  sourceOf(step: Step): TableSource {
    return this.steps.get(step) as TableSource;
  }

  private async fetchStep(step: Step, { catalog }: Place, depth: number): Promise<void> {
    if (!this.steps.has(step)) this.steps.set(step, await step.open?.(this.functionContext));
    await this.fetch([step.inputs, step.uses], { catalog, dialect: step.dialect }, depth);
  }

  private found(node: Named, place: Place): unknown {
    const outcome = this.outcomes.get(place.catalog)?.get(keyOf(node, place.dialect));
    if (outcome && 'error' in outcome) throw outcome.error;
    return outcome?.found;
  }

  private async fetchInside(definition: CatalogRelation | SqlFunction, outer: Place, depth: number): Promise<void> {
    if ('source' in definition) return;
    const syntax = 'query' in definition ? definition.query : syntaxOfFunction(definition);
    await this.fetch(syntax, { catalog: definition.catalog ?? outer.catalog, dialect: definition.dialect }, depth);
  }
}

export function syntaxOfFunction({ body, params }: SqlFunction): unknown {
  return [body, params.map((param) => param.default)];
}

function nameOf(node: Named): string[] {
  if (node.kind === 'File') return [node.path];
  if (node.kind === 'Table') return partsOf(node.name);
  return [...partsOf(node.qualifier ?? []), node.name];
}

function keyOf(node: Named, dialect: Dialect): string {
  return [node.kind, dialect, ...nameOf(node)].join('\0');
}

function fetchFunctions(call: Syntax.Call, { catalog }: Place): Promise<readonly SqlFunction[]> {
  return catalog.functions(nameOf(call));
}

async function fetchRelation(node: Syntax.Table | Syntax.File, place: Place): Promise<CatalogRelation | undefined> {
  if (node.kind === 'File') return openFile(node.path, undefined, place);
  const relation = await place.catalog.relation(nameOf(node));
  if (relation || node.name.length !== 2) return relation;
  return openFile(node.name[1].text, node.name[0].name.toLowerCase(), place);
}

async function openFile(path: string, format: string | undefined, place: Place): Promise<CatalogRelation | undefined> {
  const source = await place.catalog.openFile(path, format, {}, place.dialect);
  return source && { kind: 'table', name: path, source };
}
