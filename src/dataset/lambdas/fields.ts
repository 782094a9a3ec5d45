// Which fields of its argument a closure can read, so that no others are scanned or decoded.
import type { AnyNode } from 'acorn';
import type { Closure } from './calling.js';
import { destructured, memberName, parseClosure } from './parse.js';

/** Undefined if it may read any: whenever the argument is used in another way than `argument.name`. */
export function fieldsReadBy(closure: Closure): string[] | undefined {
  const node = parseClosure(closure);
  if (!node) return undefined;
  const [param, ...otherParams] = node.params;
  const parameter = param?.type === 'Identifier' ? param.name : undefined;
  const fields = !param || parameter ? [] : destructured(param)?.map(([name]) => name);
  if (!fields) return undefined;

  const keepsToFields = (part: unknown): boolean => {
    if (typeof part !== 'object' || part === null) return true;
    const inner = part as AnyNode;
    if (inner.type === 'Identifier') return ![parameter, 'arguments', 'eval'].includes(inner.name);
    if (inner.type !== 'MemberExpression') return Object.values(part).every(keepsToFields);
    const name = memberName(inner);
    if (name === undefined) return keepsToFields([inner.object, inner.property]);
    if (inner.object.type !== 'Identifier' || inner.object.name !== parameter) return keepsToFields(inner.object);
    fields.push(name);
    return true;
  };
  return keepsToFields([parameter ? null : param, otherParams, node.body]) ? fields : undefined;
}
