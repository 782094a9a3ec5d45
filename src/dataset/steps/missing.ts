// Dropping and filling missing values. As in Spark, NaN is missing too.
import { type DataType, isFloating, isNumber } from '../../columnar/types.js';
import { invalidParameter } from '../../common/errors.js';
import type { BoundRelation, ScopeColumn } from '../../planner/analyzer/scope.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { call, cast, isNull, literalBeside, logical, NULL_NODE } from '../columns/syntax.js';
import { onlyField } from '../encoders/conform.js';
import type { Literal } from '../values.js';
import { bindSelect, itemOf, makeStep, nodeOf, type Step } from './step.js';

function chosen({ columns }: BoundRelation, names: readonly string[] | undefined): readonly ScopeColumn[] {
  return names?.map((name) => onlyField(columns, name)) ?? columns;
}

function nanAsNull(column: ScopeColumn): Syntax.Expression {
  const { type } = column.expression;
  return isFloating(type) ? call('nanvl', nodeOf(column), cast(NULL_NODE, type)) : nodeOf(column);
}

export function dropMissingStep(input: Step, how: 'any' | 'all', names?: readonly string[]): Step {
  if (how !== 'any' && how !== 'all') {
    throw invalidParameter(`"${how}" is neither any nor all`);
  }
  return makeStep({
    label: `'NADrop ${how}, [${names?.join(', ') ?? '*'}]`,
    inputs: [input],
    bind([relation], scope) {
      const present = chosen(relation, names).map((column) => isNull(nanAsNull(column), true));
      return bindSelect(relation, { where: logical(how === 'any' ? 'And' : 'Or', ...present) }, scope);
    },
  });
}

/** One value fills the columns of its own kind, and leaves the others. */
export function fillAllStep(input: Step, value: Literal, names?: readonly string[]): Step {
  return fillStep(input, (relation) => {
    const columns = chosen(relation, names).filter(({ expression }) => isKindOf(value, expression.type));
    return new Map(columns.map((column) => [column, value]));
  });
}

export function fillEachStep(input: Step, values: Readonly<Record<string, Literal>>): Step {
  const entries = Object.entries(values);
  return fillStep(input, ({ columns }) => new Map(entries.map(([name, value]) => [onlyField(columns, name), value])));
}

function fillStep(input: Step, valuesFor: (relation: BoundRelation) => ReadonlyMap<ScopeColumn, Literal>): Step {
  return makeStep({
    label: "'NAFill",
    inputs: [input],
    bind([relation], scope) {
      const values = valuesFor(relation);
      const items = relation.columns.map((column) => {
        if (!values.has(column)) return itemOf(column);
        const { type } = column.expression;
        const filler = cast(literalBeside(values.get(column), type), type);
        return itemOf(column, call('coalesce', nanAsNull(column), filler));
      });
      return bindSelect(relation, { items }, scope);
    },
  });
}

function isKindOf(value: Literal, type: DataType): boolean {
  return typeof value === 'number' || typeof value === 'bigint' ? isNumber(type) : typeof value === type.kind;
}
