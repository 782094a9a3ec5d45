// Exact numerics need bigints, which are slow. But most comparisons are between values far apart, so both sides are first
// computed in doubles, each with a bound on its error. Only if their ranges overlap is the exact work done.
import { BOOLEAN, isIntegral } from '../../columnar/types.js';
import type { Approximation } from '../../functions/define.js';
import { implementationOf } from '../../planner/plan/evaluate.js';
import type { Call, Case, Cast, Compare, Expression } from '../../planner/plan/expression.js';
import { isDeterministic, operandsOf } from '../../planner/plan/expression-tree.js';
import { anyOf, type Code } from './code.js';
import { type Bindings, bytesArguments, isTrue, type Term, unlessNull } from './term.js';

/** An error of NaN says that the exact work must be done, be it only to raise an error. */
interface RoughTerm extends Approximation {
  readonly isNull: string;
}

/** Of a step's result. It covers the rounding of doubles, and that of a quotient to 16 digits. */
const STEP_ERROR = 1e-12;
const AGGREGATE_ERROR = 1e-6;
/** It covers results too small for a double. */
const LEAST_ERROR = 1e-200;
/** A comparison within a comparison is written twice, once for each way. */
const MOST_NESTING = 2;

export function canCompareRoughly(comparison: Compare): boolean {
  const { left, operator } = comparison;
  if (left.type.kind !== 'numeric' || operator === '<=>') return false;
  return isDeterministic(comparison) && nestingOf(comparison) <= MOST_NESTING && operandsOf(comparison).every(isRough);
}

function nestingOf(expression: Expression): number {
  const inner = operandsOf(expression).reduce((most, operand) => Math.max(most, nestingOf(operand)), 0);
  return expression.kind === 'Compare' && expression.left.type.kind === 'numeric' ? inner + 1 : inner;
}

/** Whether it can be approximated without computing an exact numeric. */
function isRough(expression: Expression): boolean {
  if (expression.type.kind !== 'numeric') return expression.type.kind === 'decimal' || isIntegral(expression.type);
  switch (expression.kind) {
    case 'Column':
    case 'Literal':
      return true;
    case 'Call':
    case 'Cast':
      return implementationOf(expression).approximate !== undefined && operandsOf(expression).every(isRough);
    case 'Case':
      return isRough(expression.otherwise) && expression.branches.every(({ result }) => isRough(result));
    default:
      return false;
  }
}

export class RoughEmitter {
  constructor(
    private readonly code: Code,
    private readonly row: Bindings,
    private readonly emitExactly: (expression: Expression) => Term,
  ) {}

  compare({ operator, left, right }: Compare, compareExactly: () => Term): Term {
    const { code } = this;
    const [a, b] = [this.emit(left), this.emit(right)];
    const gap = code.constant('gap', `${a.value} - ${b.value}`);
    const error = code.constant('error', `2 * (${a.error} + ${b.error})`);
    const isNull = code.variable('isNull', anyOf([a.isNull, b.isNull]));
    const holdsIfApart = operator === '=' || operator === '<>' ? String(operator === '<>') : `${gap} ${operator} 0`;
    const value = code.variable('holds', holdsIfApart);
    code.block(`if (!(${isNull} ? ${error} >= 0 : Math.abs(${gap}) > ${error}))`, () => {
      const exact = compareExactly();
      code.line(`${isNull} = ${exact.isNull}; ${value} = ${exact.value};`);
    });
    return { type: BOOLEAN, isNull, value };
  }

  private emit(expression: Expression): RoughTerm {
    if (expression.type.kind !== 'numeric') return this.ofTerm(this.emitExactly(expression));
    if (expression.kind === 'Call' || expression.kind === 'Cast') return this.ofCall(expression);
    if (expression.kind === 'Case') return this.ofCase(expression);
    const pending = expression.kind === 'Column' ? this.row.get(expression.id)?.approximate?.() : undefined;
    if (pending) return this.rounded('false', { value: pending, error: '0' }, AGGREGATE_ERROR);
    return this.ofTerm(this.emitExactly(expression), expression.kind === 'Literal');
  }

  private ofTerm(term: Term, isConstant = false): RoughTerm {
    const { type, isNull, bytes, value } = term;
    let double = `Number(${value}) / 1e${type.kind === 'decimal' ? type.scale : 0}`;
    if (type.kind === 'numeric') {
      double = bytes ? `approximateNumericText(${bytesArguments(bytes)})` : `approximateNumeric(${value})`;
    }
    const guarded = unlessNull(term, double, '0');
    return this.rounded(isNull, { value: isConstant ? this.code.hoist('near', guarded) : guarded, error: '0' });
  }

  private ofCall(call: Call | Cast): RoughTerm {
    const args = operandsOf(call).map((operand) => this.emit(operand));
    const result = implementationOf(call).approximate?.(args) as Approximation;
    return this.rounded(anyOf(args.map((arg) => arg.isNull)), result);
  }

  private ofCase({ branches, otherwise }: Case): RoughTerm {
    const { code } = this;
    const merged = {
      isNull: code.variable('isNull', 'true'),
      value: code.variable('near', '0'),
      error: code.variable('error', '0'),
    };
    const take = (result: Expression): void => {
      const { isNull, value, error } = this.emit(result);
      code.line(`${merged.isNull} = ${isNull}; ${merged.value} = ${value}; ${merged.error} = ${error};`);
    };
    const label = code.name('chosen');
    code.block(`${label}:`, () => {
      for (const { when, result } of branches) {
        code.block(`if (${isTrue(this.emitExactly(when))})`, () => {
          take(result);
          code.line(`break ${label};`);
        });
      }
      take(otherwise);
    });
    return merged;
  }

  private rounded(isNull: string, { value, error }: Approximation, share = STEP_ERROR): RoughTerm {
    const near = this.code.constant('near', value);
    return {
      isNull,
      value: near,
      error: this.code.constant('error', `${error} + Math.abs(${near}) * ${share} + ${LEAST_ERROR}`),
    };
  }
}
