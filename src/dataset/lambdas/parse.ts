// Reads a closure's source, to find out what it does with its parameter.
import { createRequire } from 'node:module';
import type { AnyNode, ArrowFunctionExpression, FunctionExpression, MemberExpression, Pattern } from 'acorn';
import type { Closure } from './calling.js';

export type FunctionNode = ArrowFunctionExpression | FunctionExpression;

const parsed = new WeakMap<Closure, FunctionNode | undefined>();

/** Undefined for what has no source that can stand alone: a native or bound function, or a method. */
export function parseClosure(closure: Closure): FunctionNode | undefined {
  if (!parsed.has(closure)) parsed.set(closure, parseFunction(Function.prototype.toString.call(closure)));
  return parsed.get(closure);
}

function parseFunction(source: string): FunctionNode | undefined {
  const { parseExpressionAt }: typeof import('acorn') = createRequire(import.meta.url)('acorn');
  try {
    const node = parseExpressionAt(source, 0, { ecmaVersion: 'latest' });
    const isFunction = node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression';
    return isFunction && node.end === source.length ? node : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The name in `a.name`, `a['name']` or `{ name: a }`. */
export function keyName(key: AnyNode, isComputed: boolean): string | undefined {
  if (key.type === 'Literal') return typeof key.value === 'string' ? key.value : undefined;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

export const memberName = ({ property, computed }: MemberExpression): string | undefined => keyName(property, computed);

/** For a parameter such as `{ a, b: c }`, each field and the pattern that takes it. */
export function destructured(param: Pattern): [string, Pattern][] | undefined {
  if (param.type !== 'ObjectPattern') return undefined;
  const fields: [string, Pattern][] = [];
  for (const property of param.properties) {
    if (property.type !== 'Property') return undefined;
    const name = keyName(property.key, property.computed);
    if (name === undefined) return undefined;
    fields.push([name, property.value]);
  }
  return fields;
}
