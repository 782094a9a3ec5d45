// The operations on two Datasets: joins and set operations.
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import { structOf } from '../../planner/analyzer/builtins.js';
import { matching } from '../../planner/analyzer/matching.js';
import type { BoundRelation, Scope } from '../../planner/analyzer/scope.js';
import type { ParsedExpressionPrinter } from '../../planner/explain/parsed-expression.js';
import { type Expression, literal } from '../../planner/plan/expression.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { identifier, position } from '../columns/syntax.js';
import { onlyField } from '../encoders/conform.js';
import type { Layout } from '../encoders/layout.js';
import { bindBody, bindProject, fromItem, itemOf, makeStep, type Step, select } from './step.js';

export type JoinClauses = Pick<Syntax.Join, 'type' | 'on' | 'using'>;
export type SetOperator = Pick<Syntax.SetOperation, 'operator' | 'all'>;

const JOIN_TYPES = ['inner', 'left', 'right', 'full', 'semi', 'anti'] as const;

export function joinTypeOf(type: string, allowed: readonly Syntax.Join['type'][] = JOIN_TYPES): Syntax.Join['type'] {
  const known = allowed.find((each) => each === type);
  if (known) return known;
  throw invalidParameter(`"${type}" is not one of the joins ${allowed.join(', ')}`);
}

function joinLabel({ type, on, using }: JoinClauses, e: ParsedExpressionPrinter): string {
  if (using) return `'Join UsingJoin(${type}, [${using.map(({ name }) => name).join(', ')}])`;
  return `'Join ${type}${on ? `, ${e.show(on)}` : ''}`;
}

function joinOf([left, right]: readonly BoundRelation[], clauses: JoinClauses): Syntax.Join {
  return { kind: 'Join', left: fromItem(left), right: fromItem(right), ...clauses, position };
}

export function joinStep(left: Step, right: Step, clauses: JoinClauses): Step {
  return makeStep({
    label: (e) => joinLabel(clauses, e),
    inputs: [left, right],
    uses: clauses.on,
    bind: (sides, scope) => bindBody(select(joinOf(sides, clauses)), sides, scope),
  });
}

/** A whole value of a Dataset, as one expression. */
export function wholeValue(columns: BoundRelation['columns'], { isRecord }: Layout, scope: Scope): Expression {
  return isRecord ? structOf(columns, scope) : columns[0].expression;
}

/** The structs are made below the join, so that a side without a match is NULL and not a struct of NULLs. */
export function pairsStep(inputs: readonly Step[], layouts: readonly Layout[], clauses: JoinClauses): Step {
  return makeStep({
    label: (e) => joinLabel(clauses, e),
    inputs,
    uses: clauses.on,
    bind(relations, scope) {
      const sides = relations.map((side, index) => {
        const whole = { name: `_${index + 1}`, expression: wholeValue(side.columns, layouts[index], scope) };
        return bindProject(side, [...side.columns, whole], scope);
      });
      const items = sides.map(({ columns }) => itemOf(columns[columns.length - 1]));
      return bindBody(select(joinOf(sides, clauses), { items }), [], scope);
    },
  });
}

export function bindSetOperation(sides: readonly BoundRelation[], operator: SetOperator, scope: Scope): BoundRelation {
  const inputs = sides.map((side) => select(fromItem(side)));
  return bindBody({ kind: 'SetOperation', ...operator, inputs, position }, sides.slice(0, 1), scope);
}

export function setStep(left: Step, right: Step, operator: SetOperator): Step {
  return makeStep({
    label: { union: "'Union", intersect: "'Intersect", except: "'Except" }[operator.operator],
    inputs: [left, right],
    bind(sides, scope) {
      refuseShuffledColumns(sides, operator);
      return bindSetOperation(sides, operator, scope);
    },
  });
}

/** Two such Datasets have the same TypeScript type, so matching them by position would swap values unseen. */
function refuseShuffledColumns(sides: readonly BoundRelation[], { operator }: SetOperator): void {
  const [left, right] = sides.map(({ columns }) => columns.map(({ name }) => name));
  if (left.join('\0') === right.join('\0') || left.toSorted().join('\0') !== right.toSorted().join('\0')) return;
  throw new SqlError(SqlState.datatypeMismatch, `the sides of ${operator} have the same columns in different orders`, {
    hint: 'Use unionByName, or select the columns in one order.',
  });
}

export function unionByNameStep(left: Step, right: Step, allowsMissing: boolean): Step {
  return makeStep({
    label: `'Union true, ${allowsMissing}`,
    inputs: [left, right],
    bind(sides, scope) {
      const has = (side: BoundRelation, name: string): boolean => matching(side.columns, identifier(name)).length > 0;
      const all = [...sides[0].columns, ...sides[1].columns.filter(({ name }) => !has(sides[0], name))];
      const aligned = sides.map((side) => {
        const outputs = all.map(({ name, expression: { type } }) => ({
          name,
          expression:
            allowsMissing && !has(side, name) ? literal(null, type) : onlyField(side.columns, name).expression,
        }));
        return bindProject(side, outputs, scope);
      });
      return bindSetOperation(aligned, { operator: 'union', all: true }, scope);
    },
  });
}
