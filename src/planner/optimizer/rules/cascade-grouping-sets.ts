import { sameType } from '../../../columnar/types.js';
import { idsOf } from '../../plan/columns.js';
import {
  type AggregateCall,
  type ColumnIds,
  type ColumnRef,
  type Expression,
  literal,
  passThrough,
  TRUE,
} from '../../plan/expression.js';
import {
  type Aggregate,
  type CteRef,
  type Expand,
  type LocalRelation,
  type LogicalPlan,
  outputOf,
} from '../../plan/logical.js';
import { estimateCtes, estimateRows } from '../../statistics/estimate.js';
import { fingerprintOf, withoutRepeats } from '../properties/identity.js';
import { named, project, select } from '../rewrite/build.js';
import { aggregateCall, cast } from '../rewrite/calls.js';
import { groupingSetsOf } from '../rewrite/grouping-sets.js';
import { byPosition, substitute } from '../rewrite/substitute.js';
import { defineRule } from '../rule.js';

/** Each set becomes stages of its own, which pays only if the Expand would give this many rows for each. */
const LEAST_ROWS = 30_000;
const MOST_SETS = 16;
const NAME = 'grouping_set';

/** An aggregate that can be computed from its own results. */
interface Part {
  /** Its result for one of the finest groups. */
  readonly start: Expression;
  /** Over results, once it is given their column. */
  readonly combiner: AggregateCall;
}

/** The stored groups of one set: its keys, then the aggregates. */
interface Level {
  readonly cteId: number;
  /** As columns of the finest grouping. */
  readonly keys: readonly ColumnRef[];
  readonly definition: LogicalPlan;
}

/**
 * After `aggregateBeforeExpand`, each grouping set of a ROLLUP or CUBE still goes through all the finest groups. It can be
 * computed from the smallest set that has its keys: years from months, and months from days.
 */
export const cascadeGroupingSets = defineRule('cascadeGroupingSets', 'bottomUp', (plan, { ids, cluster }) => {
  if (plan.kind !== 'Aggregate' || cluster) return plan;
  const { expand, placeholders } = groupingSetsOf(plan.child) ?? {};
  if (expand?.child.kind !== 'Aggregate' || expand.projections.length > MOST_SETS) return plan;
  if (estimateRows(expand.child) < LEAST_ROWS) return plan;
  const sets = keysOfSets(plan, expand, expand.child, placeholders);
  const parts = plan.aggregates.map((call) => partOf(call, outputOf(plan.child), expand, placeholders, ids));
  if (!sets || !parts.every((part) => part !== undefined)) return plan;

  const cascade = new Cascade(expand.child, parts, placeholders !== undefined, ids);
  const byDetail = sets.toSorted((a, b) => columnsAmong(b).length - columnsAmong(a).length);
  const result = cascade.store({
    kind: 'Union',
    inputs: byDetail.map((set) => cascade.rowsOf(set)),
    output: outputOf(plan),
  });
  estimateCtes(result);
  return result;
});

/** For each set, the value of each group column: a key of `finest` or a constant. No two sets may share a group. */
function keysOfSets(
  plan: Aggregate,
  expand: Expand,
  finest: Aggregate,
  placeholders?: LocalRelation,
): Expression[][] | undefined {
  const keysIn = (row: readonly Expression[]): Expression[] =>
    plan.groups.map(({ expression }) => substitute(expression, byPosition(outputOf(plan.child), row)));
  const sets = expand.projections.map(keysIn);
  const finestIds = idsOf(finest.groups.map((group) => group.column));
  if (!sets.flat().every((key) => key.kind === 'Literal' || (key.kind === 'Column' && finestIds.has(key.id))))
    return undefined;
  const tellsApart = (column: Expression[]): boolean =>
    column.every((key) => key.kind === 'Literal' && key.type.kind === 'int') &&
    withoutRepeats(column).length === sets.length;
  if (!plan.groups.some((_, index) => tellsApart(sets.map((set) => set[index])))) return undefined;

  if (!placeholders) return sets;
  // The placeholders go away, so they must stand for just the sets without keys.
  const spell = (rows: Expression[][]): string => rows.map((row) => row.map(fingerprintOf)).join(';');
  const totals = sets.filter((set) => set.every((key) => key.kind === 'Literal'));
  const blanks = placeholders.rows.map((row) =>
    keysIn(row.map((value, at) => literal(value, outputOf(plan.child)[at].type))),
  );
  return spell(totals) === spell(blanks) ? sets : undefined;
}

function partOf(
  call: AggregateCall,
  input: readonly ColumnRef[],
  expand: Expand,
  placeholders: LocalRelation | undefined,
  ids: ColumnIds,
): Part | undefined {
  const { name, args, column } = call;
  const isPlain = !call.distinct && !call.filter && call.orderBy.length === 0 && column.type.kind !== 'float';
  if (!['sum', 'min', 'max'].includes(name) || !isPlain || args.length > 1) return undefined;
  const at = input.findIndex(({ id }) => args[0].kind === 'Column' && id === args[0].id);
  const [source, ...others] = at < 0 ? [] : withoutRepeats(expand.projections.map((row) => row[at]));
  if (source?.kind !== 'Column' || others.length > 0 || placeholders?.rows.some((row) => row[at] !== null))
    return undefined;
  const combiner = sameType(source.type, column.type) ? call : aggregateCall(name, [column], 'postgres', ids);
  return sameType(combiner.column.type, column.type) ? { start: cast(source, column.type), combiner } : undefined;
}

const columnsAmong = (set: readonly Expression[]): ColumnRef[] =>
  withoutRepeats(set).filter((key) => key.kind === 'Column');

class Cascade {
  private readonly levels: Level[] = [];

  constructor(
    finest: Aggregate,
    private readonly parts: readonly Part[],
    private readonly hasTotalOfNoRows: boolean,
    private readonly ids: ColumnIds,
  ) {
    const keys = finest.groups.map((group) => group.column);
    this.add(
      keys,
      project(finest, [...keys.map(passThrough), ...parts.map(({ start }) => named(start, 'total', ids))]),
    );
  }

  /** A set's groups. Sets with more keys must be asked for first. */
  rowsOf(set: readonly Expression[]): LogicalPlan {
    const level = this.levelFor(columnsAmong(set));
    const rows = this.read(level);
    const keys = set.map((key) => substitute(key, byPosition(level.keys, rows.output)));
    const values = [...keys, ...rows.output.slice(level.keys.length)];
    return project(
      rows,
      values.map((value) => named(value, 'key', this.ids)),
    );
  }

  store(reader: LogicalPlan): LogicalPlan {
    return this.levels.reduceRight<LogicalPlan>(
      (child, { cteId, definition }) => ({ kind: 'WithCte', cteId, name: NAME, definition, child }),
      reader,
    );
  }

  private levelFor(keys: readonly ColumnRef[]): Level {
    const { ids } = this;
    const source = this.levels.findLast((level) => keys.every(({ id }) => idsOf(level.keys).has(id))) as Level;
    if (source.keys.length === keys.length) return source;
    const child = this.read(source);
    const groups = keys.map((key) => named(substitute(key, byPosition(source.keys, child.output)), key.name, ids));
    const aggregates = this.parts.map(({ combiner }, index) => {
      const result = child.output[source.keys.length + index];
      return { ...combiner, args: [result], column: ids.column(result.name, result.type) };
    });
    // With a constant for a key, there is no total without input.
    if (keys.length === 0 && !this.hasTotalOfNoRows) groups.push(named(TRUE, 'all', ids));
    const columns = [...groups.slice(0, keys.length), ...aggregates].map((item) => item.column);
    return this.add(keys, select({ kind: 'Aggregate', child, groups, aggregates }, columns));
  }

  private add(keys: readonly ColumnRef[], definition: LogicalPlan): Level {
    const level = { cteId: this.ids.id(), keys, definition };
    this.levels.push(level);
    return level;
  }

  private read({ cteId, definition }: Level): CteRef {
    const output = outputOf(definition).map(({ name, type }) => this.ids.column(name, type));
    return { kind: 'CteRef', cteId, name: NAME, output, sourceColumns: [...output.keys()] };
  }
}
