// What a call of a function in LANGUAGE javascript becomes. The source is an argument, so it reaches every thread.
import { type DataType, STRING } from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { type Body, type CallSite, defineScalar, type FunctionDefinition, type ScalarOverload } from '../define.js';
import { ANY, type Argument } from '../signature.js';
import { type FunctionSource, Sandbox } from './sandbox.js';
import { packerOf, unpackerOf } from './values.js';

/** The name, the parameters, the body, and a NULL of the result's type. */
const HEAD_LENGTH = 4;

function sourceOf(args: readonly Argument[]): FunctionSource {
  const [name, params, body] = args.map((arg) => arg.constant);
  if (typeof name === 'string' && typeof params === 'string' && typeof body === 'string') return { name, params, body };
  throw new SqlError(SqlState.datatypeMismatch, 'the name, parameters and body of a function must be constant strings');
}

function resultType(args: readonly Argument[]): DataType {
  sourceOf(args);
  return args[HEAD_LENGTH - 1].type;
}

async function load({ args, type, context }: CallSite, isCancelled: () => boolean): Promise<Body> {
  const source = sourceOf(args);
  const packers = args.slice(HEAD_LENGTH).map((arg) => packerOf(arg.type, context.timeZone));
  const unpack = unpackerOf(type, context);
  const sandbox = await Sandbox.open(source, isCancelled);
  return (...values: Value[]) => {
    const result = sandbox.call(JSON.stringify(packers.map((pack, at) => pack(values[HEAD_LENGTH + at]))));
    try {
      return unpack(JSON.parse(result));
    } catch (error) {
      const { code, message, details } = error instanceof SqlError ? error : unreadable();
      throw new SqlError(code, `in the result of function ${source.name}: ${message}`, details);
    }
  };
}

/** A function can change the built-in objects with which its result is packed. */
const unreadable = (): SqlError => new SqlError(SqlState.externalRoutineException, 'it cannot be read');

const run: ScalarOverload = {
  params: [STRING, STRING, STRING, ANY, ANY],
  repeats: 1,
  returns: resultType,
  acceptsNulls: true,
  unbounded: true,
  load,
  prepare() {
    throw unsupported('a function in JavaScript where a constant is needed');
  },
};

export const javascriptFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'run_javascript',
    doc: "Runs a function in a sandbox, given its name, parameters and body, a NULL of its result's type, and its arguments. Plans show it for a function in LANGUAGE javascript.",
    overloads: [{ ...run, volatile: true }],
    examples: [{ sql: "run_javascript('area', 'w, h', 'return w * h', NULL::int, 6, 7)", result: '42' }],
  }),
  defineScalar({
    name: 'run_deterministic_javascript',
    doc: 'Like run_javascript, for a function whose result depends only on its arguments.',
    overloads: [run],
    examples: [
      { sql: "run_deterministic_javascript('shout', 's', 'return s + \"!\"', NULL::text, 'oak')", result: 'oak!' },
    ],
  }),
];
