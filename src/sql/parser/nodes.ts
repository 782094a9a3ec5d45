// The nodes that special syntax is rewritten into.
import type { Call, Expression, FromItem, NumberLiteral, Query, QueryBody, StringLiteral } from '../syntax/index.js';

export function call(name: string, args: readonly Expression[], position: number): Call {
  return { kind: 'Call', name, args, position };
}

export function implicitCall(name: string, args: readonly Expression[], position: number): Call {
  return { kind: 'Call', name, args, implicit: true, position };
}

export function negateIf(negated: boolean, operand: Expression): Expression {
  return negated ? { kind: 'Not', operand, position: operand.position } : operand;
}

export function numberLiteral(value: number, position: number): NumberLiteral {
  return { kind: 'Number', text: String(value), position };
}

export function stringLiteral(value: string, position: number): StringLiteral {
  return { kind: 'String', value, position };
}

export function selectAll(from: readonly FromItem[], position: number): QueryBody {
  return {
    kind: 'Select',
    items: [{ expression: { kind: 'Star', qualifier: [], except: [], position } }],
    from,
    position,
  };
}

export function asQuery(body: QueryBody): Query {
  return body.kind === 'Query' ? body : { kind: 'Query', body, position: body.position };
}

/** The opposite of asQuery: a query with no clause of its own is just its body. */
export function asBody(query: Query): QueryBody {
  const { orderBy, sortBy, distributeBy, limit, offset } = query;
  return query.with || orderBy || sortBy || distributeBy || limit || offset ? query : query.body;
}
