import type { Code, GeneratedFunction } from './code.js';

/** Makes a function for runtime/linked-loop.ts of code that reads the batch at `row`. `after` follows the loop. */
export function finishLoop(
  code: Code,
  name: string,
  isSelected: boolean,
  body: () => void,
  after?: string,
): GeneratedFunction {
  const selected = (): string =>
    `${code.hoist('base', 'env.selectedBase | 0')} + ${code.hoist('selected', 'env.selected')}[index]`;
  // `| 0` here and in other hoisted lines has V8 unbox a number once, and not for each row.
  code.block('for (let index = from | 0, end = to | 0; index < end; index++)', () => {
    code.line(`const row = ${isSelected ? selected() : 'index'};`);
    body();
  });
  if (after) code.line(after);
  return code.finish(`${name}(batch, from, to, resources, env)`);
}
