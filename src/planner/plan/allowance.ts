// Bounds the work that planning does for constants, since other connections wait meanwhile.
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { watched } from '../../common/watchdog.js';
import type { Body, FunctionContext, Implementation } from '../../functions/define.js';
import { memoize } from './memoize.js';

/** No function takes long over so little, unless it says that it may. */
const SMALL_SIZE = 4096;
const ELEMENT_SIZE = 8;

export class TooCostly extends SqlError {
  constructor() {
    super(SqlState.statementTooComplex, 'the constant is too costly to compute while planning');
  }
}

export class Allowance {
  private spent = 0;

  constructor(
    private readonly milliseconds: number,
    private readonly maxSize: number,
  ) {}

  /** What the body gives, unless that is TooCostly. */
  call({ unbounded, grows, unstoppable }: Implementation, body: Body, args: readonly Value[]): Value {
    const size = sizeOf(args, this.maxSize);
    const mayRunAway = unbounded || (grows && growthOf(args) > SMALL_SIZE * ELEMENT_SIZE);
    if (!mayRunAway && size <= SMALL_SIZE) return body(...args);
    if (unstoppable || size > this.maxSize || this.spent >= this.milliseconds) throw new TooCostly();
    const started = performance.now();
    try {
      const run = (): Value => body(...args);
      const result = mayRunAway ? watched(this.milliseconds, run, () => new TooCostly()) : run();
      if (sizeOf(result, this.maxSize) > this.maxSize) throw new TooCostly();
      return result;
    } finally {
      this.spent += performance.now() - started;
    }
  }
}

/** For constants that a worker can compute instead. */
export const smallAllowance = (): Allowance => new Allowance(50, 4_000_000);
export const allowanceForFolding = memoize((_statement: FunctionContext) => smallAllowance());
/** For constants without which there is no plan, such as that of a LIMIT. */
export const allowanceForRequired = memoize((_statement: FunctionContext) => new Allowance(500, 32_000_000));

/** In characters, or about as much work. It stops once past `limit`, as one array may stand in another many times. */
export function sizeOf(value: Value, limit: number): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (typeof value === 'bigint') return value.toString(16).length;
  if (typeof value !== 'object' || value === null) return 0;
  const parts: readonly Value[] = Array.isArray(value) ? value : Object.values(value);
  let size = parts.length * ELEMENT_SIZE;
  for (let index = 0; index < parts.length && size <= limit; index++) size += sizeOf(parts[index], limit - size);
  return size;
}

/** A result may be as long as one argument times another, where a number stands for a count. */
function growthOf(args: readonly Value[]): number {
  const factorOf = (arg: Value): number => {
    if (typeof arg === 'string' || arg instanceof Uint8Array) return arg.length;
    return typeof arg === 'number' ? Math.abs(arg) : Infinity;
  };
  const [most, next = 1] = args.map((arg) => factorOf(arg) + 1).sort((a, b) => b - a);
  return most * next;
}
