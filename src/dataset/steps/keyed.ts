// Steps over keyed rows: a Dataset's own columns, and then one for the key.
import { BOOLEAN } from '../../columnar/types.js';
import { fieldsOf } from '../../planner/analyzer/fields.js';
import type { BoundRelation, ScopeColumn } from '../../planner/analyzer/scope.js';
import { literal } from '../../planner/plan/expression.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { VALUE_COLUMN } from '../encoders/codec.js';
import type { Layout } from '../encoders/layout.js';
import { bindAggregate } from './aggregate.js';
import { bindSetOperation, wholeValue } from './combine.js';
import { bindBody, bindProject, fromItem, itemOf, makeStep, nodeOf, queryOf, type Step, select } from './step.js';

const keyOf = ({ columns }: BoundRelation): ScopeColumn => columns[columns.length - 1];

export function sortByKeyStep(input: Step): Step {
  return makeStep({
    label: "'Sort ['key ASC], true",
    inputs: [input],
    bind([relation], scope) {
      const orderBy = [{ expression: nodeOf(keyOf(relation)), descending: false }];
      return bindBody(queryOf(select(fromItem(relation)), { orderBy }), [relation], scope);
    },
  });
}

export function aggregateByKeyStep(input: Step, aggregates: readonly Syntax.SelectItem[]): Step {
  return makeStep({
    label: (e) => `'Aggregate ['key], [${aggregates.map((item) => e.item(item)).join(', ')}]`,
    inputs: [input],
    uses: aggregates,
    bind([relation], scope) {
      // The key is out of sight, since the values may have a field of its name.
      const values = { plan: relation.plan, columns: relation.columns.slice(0, -1) };
      return bindAggregate(values, { kind: 'GroupBy', keys: [itemOf(keyOf(relation))] }, aggregates, scope);
    },
  });
}

/** The input's last column, which follows the key, becomes the value. */
export function replaceValuesStep(input: Step, { isRecord }: Layout): Step {
  return makeStep({
    label: "'Project ['value, 'key]",
    inputs: [input],
    bind([relation], scope) {
      const [key, { expression }] = relation.columns.slice(-2);
      const values = (isRecord && fieldsOf(expression)) || [{ name: VALUE_COLUMN, expression }];
      return bindProject(relation, [...values, key], scope);
    },
  });
}

/** The rows of both inputs, as `left`, `right`, `isLeft` and the key. */
export function interleaveStep(inputs: readonly Step[], layouts: readonly Layout[]): Step {
  return makeStep({
    label: "'Union",
    inputs,
    bind(relations, scope) {
      const values = relations.map(({ columns }, side) => wholeValue(columns.slice(0, -1), layouts[side], scope));
      const sides = relations.map((relation, side) => {
        const both = ['left', 'right'].map((name, index) => ({
          name,
          expression: index === side ? values[index] : literal(null, values[index].type),
        }));
        const isLeft = { name: 'isLeft', expression: literal(side === 0, BOOLEAN) };
        return bindProject(relation, [...both, isLeft, keyOf(relation)], scope);
      });
      return bindSetOperation(sides, { operator: 'union', all: true }, scope);
    },
  });
}
