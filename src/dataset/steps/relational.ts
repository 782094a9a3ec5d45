// The relational operations on one Dataset.
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import type { SelfBinding } from '../../planner/analyzer/dataset.js';
import { matching, sameName } from '../../planner/analyzer/matching.js';
import { scopesFrom } from '../../planner/analyzer/names.js';
import { aliased } from '../../planner/analyzer/relations.js';
import { bindExpression, innerScope, type Scope } from '../../planner/analyzer/scope.js';
import type { Expression } from '../../planner/plan/expression.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { identifier, literalOf, position } from '../columns/syntax.js';
import { type Codec, isRecord, schemaOf } from '../encoders/codec.js';
import { conform, onlyField } from '../encoders/conform.js';
import {
  bindBody,
  bindProject,
  bindSelect,
  fromItem,
  itemOf,
  makeStep,
  nodeOf,
  type QueryClauses,
  queryOf,
  type Step,
  type StepSpec,
  select,
} from './step.js';

export function projectStep(input: Step, items: readonly Syntax.SelectItem[]): Step {
  return makeStep({
    label: (e) => `'Project [${items.map((item) => e.item(item)).join(', ')}]`,
    inputs: [input],
    uses: items,
    bind: ([relation], scope) => bindSelect(relation, { items }, scope),
  });
}

export function filterStep(input: Step, where: Syntax.Expression): Step {
  return makeStep({
    label: (e) => `'Filter ${e.show(where)}`,
    inputs: [input],
    uses: where,
    bind: ([relation], scope) => bindSelect(relation, { where }, scope),
  });
}

export function sortStep(input: Step, orderBy: readonly Syntax.SortItem[]): Step {
  return clauseStep(input, (e) => `'Sort [${e.sortItems(orderBy)}], true`, { orderBy });
}

export function limitStep(input: Step, clause: 'limit' | 'offset', rows: number): Step {
  if (!Number.isSafeInteger(rows) || rows < 0) {
    throw invalidParameter(`${clause} takes a number of rows, not ${rows}`);
  }
  return clauseStep(input, `${clause === 'limit' ? 'GlobalLimit' : 'Offset'} ${rows}`, {
    [clause]: literalOf(BigInt(rows)),
  });
}

function clauseStep(input: Step, label: StepSpec['label'], clauses: QueryClauses): Step {
  return makeStep({
    label,
    inputs: [input],
    uses: clauses,
    bind: ([relation], scope) => bindBody(queryOf(select(fromItem(relation)), clauses), [relation], scope),
  });
}

export function withColumnStep(input: Step, name: string, expression: Syntax.Expression): Step {
  return makeStep({
    label: (e) => `'UnresolvedWithColumns [${name}], [${e.show(expression)}]`,
    inputs: [input],
    uses: expression,
    bind([relation], scope) {
      const item = { expression, alias: identifier(name) };
      const replaced = matching(relation.columns, item.alias);
      const items = relation.columns.map((column) => (replaced.includes(column) ? item : itemOf(column)));
      return bindSelect(relation, { items: replaced.length > 0 ? items : [...items, item] }, scope);
    },
  });
}

/** As in Spark, a name that is not there is no error. */
export function renameStep(input: Step, from: string, to: string): Step {
  return makeStep({
    label: `'UnresolvedWithColumnsRenamed [${from}], [${to}]`,
    inputs: [input],
    bind([relation], scope) {
      const renamed = matching(relation.columns, identifier(from));
      const outputs = relation.columns.map((column) => (renamed.includes(column) ? { ...column, name: to } : column));
      return bindProject(relation, outputs, scope);
    },
  });
}

export function renameAllStep(input: Step, names: readonly string[]): Step {
  return makeStep({
    label: `'UnresolvedSubqueryColumnAliases [${names.join(', ')}]`,
    inputs: [input],
    bind([relation], scope) {
      const { columns } = relation;
      if (names.length !== columns.length) {
        throw new SqlError(SqlState.syntaxError, `there are ${columns.length} columns but ${names.length} names`);
      }
      return bindProject(
        relation,
        columns.map((column, index) => ({ ...column, name: names[index] })),
        scope,
      );
    },
  });
}

/** A name drops every column that has it. An expression drops the one column that it is. */
export function dropStep(input: Step, dropped: readonly (string | Syntax.Expression)[]): Step {
  return makeStep({
    label: (e) =>
      `'DataFrameDropColumns [${dropped.map((each) => (typeof each === 'string' ? each : e.show(each))).join(', ')}]`,
    inputs: [input],
    bind([relation], outer) {
      const scope = innerScope(outer, relation.columns, 'drop');
      const gone = dropped.flatMap((each) =>
        typeof each === 'string'
          ? matching(relation.columns, identifier(each)).map((column) => column.expression)
          : bindExpression(each, scope),
      );
      return bindProject(
        relation,
        relation.columns.filter((column) => !gone.includes(column.expression)),
        outer,
      );
    },
  });
}

export function aliasStep(input: Step, name: string): Step {
  return makeStep({
    label: `'SubqueryAlias ${name}`,
    inputs: [input],
    bind: ([relation]) => aliased(relation, { name: identifier(name) }),
  });
}

/** Without names, whole rows are compared. */
export function distinctStep(input: Step, names: readonly string[]): Step {
  return makeStep({
    label: `'Deduplicate [${names.join(', ') || '*'}]`,
    inputs: [input],
    bind([relation], scope) {
      const distinctOn = names.map((name) => nodeOf(onlyField(relation.columns, name)));
      return bindSelect(relation, names.length > 0 ? { distinctOn } : { distinct: true }, scope);
    },
  });
}

export function sampleStep(input: Step, fraction: number, seed: number): Step {
  return makeStep({
    label: `Sample 0.0, ${fraction}, false, ${seed}`,
    inputs: [input],
    bind([relation], scope) {
      const amounts = { amount: literalOf(100 * fraction), seed: literalOf(seed) };
      const sample: Syntax.Sample = {
        kind: 'Sample',
        input: fromItem(relation),
        unit: 'percent',
        ...amounts,
        position,
      };
      return bindBody(select(sample), [relation], scope);
    },
  });
}

/** Keeps the columns that the codec names, in its order and with its types. */
export function conformStep(input: Step, codec: Codec): Step {
  const schema = schemaOf(codec);
  return makeStep({
    label: `'UpCast [${schema.map(({ name }) => name).join(', ')}]`,
    inputs: [input],
    bind([relation], scope) {
      const { columns } = relation;
      const outputs = schema.map(({ name, type }) => {
        const { expression } = !isRecord(codec) && columns.length === 1 ? columns[0] : onlyField(columns, name);
        return { name, expression: conform(expression, type, name, scope) };
      });
      return bindProject(relation, outputs, scope);
    },
  });
}

/** The column of this name that came through `step`, even where another Dataset has one of the same name. */
export function columnOfStep(step: Step, name: string): SelfBinding {
  const bind = (scope: Scope): Expression => {
    const visible = [...scopesFrom(scope)].flatMap((level) => level.columns);
    const through = visible.filter((column) => sameName(column.name, name) && column.steps?.includes(step));
    // In a join of a Dataset with one made from it, both sides came through it.
    const direct = through.filter((column) => column.steps?.[0] === step);
    const [column, other] = matching(direct.length > 0 ? direct : through, identifier(name));
    if (column && !other) return column.expression;
    if (!column) throw new SqlError(SqlState.undefinedColumn, `column "${name}" of that Dataset does not exist here`);
    throw new SqlError(SqlState.ambiguousColumn, `column reference "${name}" is ambiguous`, {
      hint: "Give each side of the join an alias, and write col('alias.name').",
    });
  };
  return { kind: 'DatasetExpression', label: name, bind, position };
}
