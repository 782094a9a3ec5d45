import type { Code, GeneratedFunction } from './code.js';

/** Makes a `Loop` (runtime/program.ts) of code that reads the batch at `row`. */
export function finishLoop(code: Code, name: string, isSelected: boolean, body: () => void): GeneratedFunction {
  code.block('for (let index = from; index < to; index++)', () => {
    const selected = (): string =>
      `${code.hoist('base', 'env.selectedBase')} + ${code.hoist('selected', 'env.selected')}[index]`;
    code.line(`const row = ${isSelected ? selected() : 'index'};`);
    body();
  });
  return code.finish(`${name}(batch, from, to, resources, env)`);
}
