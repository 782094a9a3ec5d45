// The code of the operators that hold no rows. Each wraps the code of those after it.
import { BIGINT, structType } from '../../columnar/types.js';
import { overloadId } from '../../functions/registry.js';
import type { Expand, Generate, Project } from '../../planner/physical/physical.js';
import { argumentOf } from '../../planner/plan/evaluate.js';
import type { GeneratorCall } from '../../planner/plan/expression.js';
import type { Code } from './code.js';
import { nullIfAny } from './comparison.js';
import { bindingOf, emitExpression } from './expression.js';
import type { Consume } from './join.js';
import { type Bindings, bind, Merge, nullableValueOf, termOfNullable, unlessNull } from './term.js';

export function emitProject(code: Code, { items }: Project, row: Bindings): Bindings {
  return new Map(
    items.map(({ column, expression }) => [
      column.id,
      expression.kind === 'Column' ? bindingOf(row, expression.id) : bind(emitExpression(code, expression, row)),
    ]),
  );
}

export function emitExpand(code: Code, { output, projections }: Expand, row: Bindings, consume: Consume): void {
  // What the projections share is read once, before the loop.
  for (const expression of projections.flat()) {
    if (expression.kind === 'Column') bindingOf(row, expression.id).term();
  }
  const turn = code.name('turn');
  code.block(`for (let ${turn} = 0; ${turn} < ${projections.length}; ${turn}++)`, () => {
    const merges = output.map((column) => new Merge(code, column.type));
    code.block(`switch (${turn})`, () => {
      for (const [index, projection] of projections.entries()) {
        code.block(`case ${index}:`, () => {
          for (const [position, merge] of merges.entries()) merge.take(emitExpression(code, projection[position], row));
          code.line('break;');
        });
      }
    });
    consume(new Map(output.map((column, position) => [column.id, bind(merges[position].finish())])));
  });
}

export function emitGenerate(code: Code, generate: Generate, row: Bindings, consume: Consume): void {
  const { generators, outer, ordinality } = generate;
  const iterators = generators.map((generator) =>
    code.constant('rows', `${callGenerator(code, generator, row)}[Symbol.iterator]()`),
  );
  const count = code.name('count');
  code.block(`for (let ${count} = 1; ; ${count}++)`, () => {
    code.line(`if (${code.hoist('cancelled', 'env.cancelled')}[0] !== 0) failCancelled();`);
    const steps = iterators.map((iterator) => code.constant('step', `${iterator}.next()`));
    const isOver = code.constant('isOver', steps.map((step) => `${step}.done === true`).join(' && '));
    code.line(`if (${outer ? `${isOver} && ${count} > 1` : isOver}) break;`);
    const extended = new Map(row);
    for (const [index, { columns }] of generators.entries()) {
      for (const [position, { id, type }] of columns.entries()) {
        extended.set(
          id,
          bind(termOfNullable(code, `${steps[index]}.done ? null : ${steps[index]}.value[${position}]`, type)),
        );
      }
    }
    if (ordinality) extended.set(ordinality.id, bind({ type: BIGINT, isNull: isOver, value: count, isSafe: true }));
    consume(extended);
  });
}

function callGenerator(code: Code, { overload, args, columns }: GeneratorCall, row: Bindings): string {
  const terms = args.map((arg) => emitExpression(code, arg, row));
  const shape = { args: args.map(argumentOf), type: structType(columns.map(({ name, type }) => ({ name, type }))) };
  const body = code.resource('generator', {
    kind: 'body',
    reference: { overload: overloadId(overload) },
    shape,
    entry: 'prepare',
  });
  const call = `${body}(${terms.map((term) => nullableValueOf(code, term)).join(', ')})`;
  return overload.acceptsNulls ? call : unlessNull({ isNull: nullIfAny(code, terms) }, call, '[]');
}
