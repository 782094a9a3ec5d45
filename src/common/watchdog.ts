// Stops code that nothing else can, such as a runaway regular expression on the socket thread.
import { type Context, createContext, Script } from 'node:vm';

let caller: { readonly script: Script; readonly context: Context } | undefined;

/**
 * Throws what `tooSlow` gives if the work outlasts its time. The work is then dropped where it stands, and no `finally`
 * runs, so it must leave nothing half done that others use. Each call starts a thread, which takes some 0.1 ms.
 */
export function watched<Result>(milliseconds: number, work: () => Result, tooSlow: () => Error): Result {
  caller ??= { script: new Script('work()'), context: createContext({}) };
  const { script, context } = caller;
  context.work = work;
  try {
    return script.runInContext(context, { timeout: milliseconds, displayErrors: false });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? tooSlow() : error;
  } finally {
    context.work = undefined;
  }
}
