// Writes the code that evaluates an expression for the current row.
import { BOOLEAN, typeName } from '../../columnar/types.js';
import { overloadId } from '../../functions/registry.js';
import { argumentOf, implementationOf } from '../../planner/plan/evaluate.js';
import {
  type Call,
  type Case,
  type Cast,
  conjunctsOf,
  type Expression,
  type Lambda,
  type Variadic,
} from '../../planner/plan/expression.js';
import { isDeterministic } from '../../planner/plan/expression-tree.js';
import { columnsUsedBy } from '../../planner/plan/plan-tree.js';
import type { BodyReference } from '../runtime/resources.js';
import { emitCall } from './call.js';
import { allOf, type Code, negated } from './code.js';
import { isNullIn } from './columns.js';
import { booleanTerm, emitCompare, emitInList } from './comparison.js';
import { canCompareRoughly, RoughEmitter } from './rough-numerics.js';
import {
  type Binding,
  type Bindings,
  bind,
  isTrue,
  literalTerm,
  Merge,
  nullableValueOf,
  parameterTerm,
  type Term,
  termOfNullable,
  unlessNull,
} from './term.js';

export function emitExpression(code: Code, expression: Expression, row: Bindings): Term {
  const dictionary = dictionaryDeciding(expression, row);
  if (dictionary !== undefined) return emitOncePerEntry(code, expression, dictionary, row);
  return emitDirectly(code, expression, row);
}

/** Goes on to the next turn of the innermost loop unless the condition is true. */
export function emitSkipUnless(code: Code, condition: Expression, row: Bindings): void {
  for (const conjunct of conjunctsOf(condition)) {
    code.line(`if (${negated(isTrue(emitExpression(code, conjunct, row)))}) continue;`);
  }
}

export function bindingOf(row: Bindings, id: number): Binding {
  const binding = row.get(id);
  if (!binding) throw new Error(`column #${id} is not among its operator's inputs`);
  return binding;
}

function emitDirectly(code: Code, expression: Expression, row: Bindings): Term {
  const emit = (operand: Expression): Term => emitExpression(code, operand, row);
  switch (expression.kind) {
    case 'Literal':
      return literalTerm(code, expression.value, expression.type);
    case 'Column':
      return bindingOf(row, expression.id).term();
    case 'Call':
      return emitSharedCall(code, expression, expression.args, row);
    case 'Cast':
      return emitSharedCall(code, expression, [expression.operand], row);
    case 'Compare': {
      const exactly = (): Term => emitCompare(code, expression, emit(expression.left), emit(expression.right));
      return canCompareRoughly(expression) ? new RoughEmitter(code, row, emit).compare(expression, exactly) : exactly();
    }
    case 'And':
    case 'Or':
      return emitLogic(code, expression, row);
    case 'Coalesce':
      return emitCoalesce(code, expression, row);
    case 'Case':
      return emitCase(code, expression, row);
    case 'Not': {
      const operand = emit(expression.operand);
      return booleanTerm(code, operand.isNull, `!${operand.value}`);
    }
    case 'IsNull':
      return booleanTerm(code, 'false', emit(expression.operand).isNull);
    case 'IsNotNull':
      return booleanTerm(code, 'false', negated(emit(expression.operand).isNull));
    case 'InList':
      return emitInList(code, emit(expression.operand), expression.values);
    case 'GetField': {
      const struct = emit(expression.operand);
      return termOfNullable(code, unlessNull(struct, `${struct.value}[${expression.index}]`, 'null'), expression.type);
    }
    case 'Lambda':
      return emitLambda(code, expression, row);
    case 'Parameter':
      return parameterTerm(code, expression.index, expression.type);
    case 'Subquery':
      throw new Error('a subquery was left in the optimized plan');
  }
}

/** The same function of the same variables is computed once. */
function emitSharedCall(code: Code, call: Call | Cast, operands: readonly Expression[], row: Bindings): Term {
  const implementation = implementationOf(call);
  const reference: BodyReference =
    call.kind === 'Call' ? { overload: overloadId(call.overload) } : { rules: call.rules, orNull: call.orNull };
  const shape = { args: operands.map(argumentOf), type: call.type };
  const args = operands.map((operand) => emitExpression(code, operand, row));
  const emit = (): Term => emitCall(code, { implementation, reference, shape }, args);
  return implementation.volatile ? emit() : code.once(JSON.stringify([reference, typeName(call.type), args]), emit);
}

function emitLogic(code: Code, { kind, operands }: Variadic, row: Bindings): Term {
  const decisive = kind === 'Or';
  const isNull = code.variable('isNull', 'false');
  const value = code.variable('holds', String(!decisive));
  const label = code.name('decided');
  code.block(`${label}:`, () => {
    for (const operand of operands) {
      const term = emitExpression(code, operand, row);
      const decides = allOf([negated(term.isNull), decisive ? `${term.value}` : `!${term.value}`]);
      code.line(`if (${decides}) { ${isNull} = false; ${value} = ${decisive}; break ${label}; }`);
      if (term.isNull !== 'false') code.line(`if (${term.isNull}) ${isNull} = true;`);
    }
  });
  return { type: BOOLEAN, isNull, value };
}

function emitCoalesce(code: Code, { type, operands }: Variadic, row: Bindings): Term {
  const merge = new Merge(code, type);
  const label = code.name('chosen');
  code.block(`${label}:`, () => {
    for (const operand of operands) {
      const term = emitExpression(code, operand, row);
      code.block(`if (${negated(term.isNull)})`, () => {
        merge.take({ ...term, isNull: 'false' });
        code.line(`break ${label};`);
      });
    }
  });
  return merge.finish();
}

function emitCase(code: Code, { type, branches, otherwise }: Case, row: Bindings): Term {
  const merge = new Merge(code, type);
  const label = code.name('chosen');
  code.block(`${label}:`, () => {
    for (const { when, result } of branches) {
      code.block(`if (${isTrue(emitExpression(code, when, row))})`, () => {
        merge.take(emitExpression(code, result, row));
        code.line(`break ${label};`);
      });
    }
    merge.take(emitExpression(code, otherwise, row));
  });
  return merge.finish();
}

function emitLambda(code: Code, { type, params, body }: Lambda, row: Bindings): Term {
  const names = params.map(() => code.name('parameter'));
  const value = code.name('lambda');
  const emitBody = (): void => {
    const inner = new Map(row);
    for (const [index, param] of params.entries())
      inner.set(param.id, bind(termOfNullable(code, names[index], param.type)));
    code.line(`return ${nullableValueOf(code, emitExpression(code, body, inner))};`);
  };
  code.block(`const ${value} = (${names.join(', ')}) =>`, emitBody, '};');
  return { type, isNull: 'false', value };
}

/** The text column that alone decides a condition, if there is one and it may come as a dictionary. */
function dictionaryDeciding(expression: Expression, row: Bindings): number | undefined {
  if (expression.type.kind !== 'boolean' || ['Lambda', 'IsNull', 'IsNotNull'].includes(expression.kind))
    return undefined;
  const [id, ...others] = columnsUsedBy(expression);
  return others.length === 0 && row.get(id)?.origin && isDeterministic(expression) ? id : undefined;
}

/** Remembers the answer for each entry of the dictionary: 0 for not yet known, 1 false, 2 true and 3 NULL. */
function emitOncePerEntry(code: Code, condition: Expression, id: number, row: Bindings): Term {
  const binding = bindingOf(row, id);
  const origin = binding.origin as NonNullable<Binding['origin']>;
  const column = code.hoist('column', origin.column);
  const answers = code.hoist('answers', `${code.resource('memo', { kind: 'entryMemo' })}.answersFor(${column})`);
  const isNull = isNullIn(code.hoist('validity', `${column}.validity`), origin.row);
  const codes = code.hoist('codes', `${column}.codes`);
  const entry = code.constant('entry', `${answers} === null || ${isNull} ? -1 : ${codes}[${origin.row}]`);
  const answer = code.variable('answer', `${entry} < 0 ? 0 : ${answers}[${entry}]`);
  code.block(`if (${answer} === 0)`, () => {
    const term = emitDirectly(code, condition, new Map([[id, { term: binding.term }]]));
    code.line(`${answer} = ${unlessNull(term, `(${term.value} ? 2 : 1)`, '3')};`);
    code.line(`if (${entry} >= 0) ${answers}[${entry}] = ${answer};`);
  });
  return booleanTerm(code, code.constant('isNull', `${answer} === 3`), `${answer} === 2`);
}
