import type { DataType } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import type { Body, CallSite, ScalarOverload } from '../define.js';
import type { ParamType } from '../signature.js';

export const NAME = { kind: 'string', flavor: 'name' } as const;
export const REGCLASS: DataType = { kind: 'oid', alias: 'regclass' };

interface Traits extends Partial<ScalarOverload> {
  /** Turns the call's arguments into the service's. */
  readonly pass?: (args: Value[]) => Value[];
}

/** An overload that one of the services in session/system answers. */
export function served(
  service: string,
  params: readonly ParamType[],
  returns: DataType,
  { pass = (args) => args, ...traits }: Traits = {},
): ScalarOverload {
  function prepare({ context: { session } }: CallSite): Body {
    if (!session) throw new Error(`${service} was called away from its session`);
    return (...args: Value[]) => session.call(service, pass(args));
  }
  return { params, returns, prepare, needsSession: true, ...traits };
}
