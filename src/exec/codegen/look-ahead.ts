// The small loop that hashes the keys of a stage's first look-up, for runtime/look-ahead.ts.
import { INT } from '../../columnar/types.js';
import type { Operator, PipelineSource } from '../../planner/physical/pipelines.js';
import type { ColumnRef, Expression } from '../../planner/plan/expression.js';
import type { LookAheadProgram } from '../runtime/look-ahead.js';
import { Code } from './code.js';
import { readColumn } from './columns.js';
import { emitHash, emitKey, isOwnKey } from './keys.js';
import { finishLoop } from './loop.js';
import { hasBytesForm } from './term.js';

/**
 * There is none unless each row of the source gets as far as the look-up, and has the keys among its columns. Nor is
 * there for numbers, whose look-ups are so short that the processor overlaps several by itself.
 */
export function generateLookAhead(
  source: PipelineSource,
  operators: readonly Operator[],
  groupKeys: readonly Expression[] | undefined,
  isSelected: boolean,
): LookAheadProgram | undefined {
  if (source.kind === 'BuildRows' || source.kind === 'FinalAggregate') return undefined;
  const places = 'sourceColumns' in source ? source.sourceColumns : [...source.output.keys()];
  let positions = new Map<number, number | undefined>(source.output.map(({ id }, index) => [id, places[index]]));
  const positionOf = (key: Expression): number | undefined =>
    key.kind === 'Column' && isOwnKey(key.type) ? positions.get(key.id) : undefined;
  const programFor = (
    target: LookAheadProgram['target'],
    keys: readonly Expression[],
  ): LookAheadProgram | undefined => {
    const columns = keys.flatMap((key) => positionOf(key) ?? []);
    if (columns.length < keys.length || !keys.some(({ type }) => hasBytesForm(type))) return undefined;
    return { target, columns, hash: generateHashing(keys as readonly ColumnRef[], columns, isSelected) };
  };

  for (const operator of operators) {
    if (operator.kind === 'Project') {
      positions = new Map(operator.items.map(({ column, expression }) => [column.id, positionOf(expression)]));
      continue;
    }
    return operator.kind === 'Join'
      ? programFor(
          'join',
          operator.keys.map((key) => key.probe),
        )
      : undefined;
  }
  return groupKeys && programFor('groups', groupKeys);
}

/** For rows that bring their hash along. */
export function generateLookAheadByHash(position: number): LookAheadProgram {
  const code = new Code();
  const hash = finishLoop(code, 'hashKeys', false, () => {
    storeHash(code, readColumn(code, `batch.columns[${position}]`, INT, 'row').value as string);
  });
  return { target: 'groups', columns: [], hash };
}

function generateHashing(
  keys: readonly ColumnRef[],
  columns: readonly number[],
  isSelected: boolean,
): LookAheadProgram['hash'] {
  const code = new Code();
  return finishLoop(code, 'hashKeys', isSelected, () => {
    const terms = keys.map(({ type }, index) =>
      emitKey(code, readColumn(code, `batch.columns[${columns[index]}]`, type, 'row')),
    );
    storeHash(code, emitHash(code, terms));
  });
}

function storeHash(code: Code, hash: string): void {
  code.line(`${code.hoist('hashes', 'env.hashes')}[index - ${code.hoist('hashesBase', 'env.hashesBase')}] = ${hash};`);
}
