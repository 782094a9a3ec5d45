// Turns a simple closure into an expression that the optimizer can see into. Whatever is in doubt gives undefined,
// and the closure is then called.
import type { AnyNode, BinaryExpression, ObjectExpression, Pattern } from 'acorn';
import { sameType } from '../../columnar/types.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { call, identifier, literalOf, logical, position } from '../columns/syntax.js';
import { type Codec, fieldsOf, isRecord } from '../encoders/codec.js';
import type { Closure } from './calling.js';
import {
  COMPARISONS,
  type Constant,
  compareFields,
  compareWithConstant,
  type FieldOperand,
  primitiveOf,
} from './comparisons.js';
import { destructured, keyName, memberName, parseClosure } from './parse.js';

/** The closure's argument. A record's fields are columns, and it has no expression of its own. */
export interface Argument {
  readonly codec: Codec;
  readonly columns: readonly Syntax.Expression[];
}

type Operand = FieldOperand | Argument;
type Translated = Syntax.Expression | undefined;

/** A condition that is TRUE for just the values that the closure keeps. */
export function translateCondition(closure: Closure, argument: Argument): Translated {
  const translator = Translator.of(closure, argument);
  return translator?.condition(translator.body, true);
}

/** The closure's result, which has the codec's type. */
export function translateValue(closure: Closure, argument: Argument, result: Codec): Translated {
  const translator = Translator.of(closure, argument);
  return translator?.value(translator.body, result);
}

class Translator {
  private constructor(
    readonly body: AnyNode,
    private readonly variables: ReadonlyMap<string, Operand>,
  ) {}

  static of(closure: Closure, argument: Argument): Translator | undefined {
    const node = parseClosure(closure);
    if (!node || node.async || node.generator || node.params.length !== 1) return undefined;
    const whole = isRecord(argument.codec) ? argument : { node: argument.columns[0], codec: argument.codec };
    const variables = new Map<string, Operand>();
    const body = returnedBy(node.body);
    return body && declare(node.params[0], whole, variables) ? new Translator(body, variables) : undefined;
  }

  /** TRUE where the node's truth in JavaScript is `expected`. */
  condition(node: AnyNode, expected: boolean): Translated {
    if (node.type === 'UnaryExpression' && node.operator === '!') return this.condition(node.argument, !expected);
    if (node.type === 'BinaryExpression') return this.comparison(node, expected);
    if (node.type === 'LogicalExpression' && node.operator !== '??') {
      const left = this.condition(node.left, expected);
      const right = this.condition(node.right, expected);
      return left && right && logical((node.operator === '&&') === expected ? 'And' : 'Or', left, right);
    }
    const field = this.field(node);
    return field?.codec.type.kind === 'boolean' ? compareWithConstant(field, '===', true, expected) : undefined;
  }

  value(node: AnyNode, codec: Codec): Translated {
    if (node.type === 'ObjectExpression') return this.object(node, codec);
    if (codec.type.kind === 'boolean' && givesBoolean(node)) {
      const condition = this.condition(node, true);
      return condition && call('coalesce', condition, literalOf(false));
    }
    const field = this.field(node);
    // A null that the result cannot hold has to raise its error.
    if (!field || (field.codec.nullable && !codec.nullable)) return undefined;
    return primitiveOf(codec.type) && sameType(field.codec.type, codec.type) ? field.node : undefined;
  }

  private object({ properties }: ObjectExpression, codec: Codec): Translated {
    if (!isPlainRecord(codec) || properties.length !== codec.children.length) return undefined;
    const args: Syntax.Expression[] = [];
    for (const { name, codec: fieldCodec } of fieldsOf(codec)) {
      const property = properties.find((each) => each.type === 'Property' && keyName(each.key, each.computed) === name);
      const value = property?.type === 'Property' && name !== '__proto__' && this.value(property.value, fieldCodec);
      if (!value) return undefined;
      args.push(literalOf(name), value);
    }
    return call('named_struct', ...args);
  }

  private comparison({ operator, left, right }: BinaryExpression, expected: boolean): Translated {
    if (!Object.hasOwn(COMPARISONS, operator)) return undefined;
    const leftField = this.field(left);
    const rightField = this.field(right);
    if (leftField && rightField) return compareFields(leftField, operator, rightField, expected);
    const field = leftField ?? rightField;
    const constant = constantOf(leftField ? right : left);
    if (!field || constant === undefined) return undefined;
    return compareWithConstant(field, leftField ? operator : COMPARISONS[operator].flipped, constant, expected);
  }

  private field(node: AnyNode): FieldOperand | undefined {
    const operand = this.operand(node);
    return operand && 'node' in operand ? operand : undefined;
  }

  private operand(node: AnyNode): Operand | undefined {
    if (node.type === 'Identifier') return this.variables.get(node.name);
    if (node.type !== 'MemberExpression') return undefined;
    const owner = this.operand(node.object);
    return owner && fieldOf(owner, memberName(node));
  }
}

/** Reading a field of null throws, and a class may compute what its fields give. */
const isPlainRecord = (codec: Codec): boolean => isRecord(codec) && !codec.create;

function fieldOf(owner: Operand, name: string | undefined): FieldOperand | undefined {
  if (name === undefined || !isPlainRecord(owner.codec)) return undefined;
  const names = fieldsOf(owner.codec).map((field) => field.name);
  const index = names.indexOf(name);
  if (index < 0 || names.lastIndexOf(name) > index) return undefined;
  const codec = owner.codec.children[index];
  if ('columns' in owner) return { node: owner.columns[index], codec };
  return { node: { kind: 'Field', operand: owner.node, name: identifier(name), position }, codec };
}

function declare(pattern: Pattern, operand: Operand | undefined, variables: Map<string, Operand>): boolean {
  if (!operand) return false;
  if (pattern.type !== 'Identifier') {
    return destructured(pattern)?.every(([name, inner]) => declare(inner, fieldOf(operand, name), variables)) ?? false;
  }
  variables.set(pattern.name, operand);
  return true;
}

function returnedBy(body: AnyNode): AnyNode | undefined {
  if (body.type !== 'BlockStatement') return body;
  const [statement, ...more] = body.body;
  return statement?.type === 'ReturnStatement' && more.length === 0 ? (statement.argument ?? undefined) : undefined;
}

/** `a && b` gives one of its operands, which may be null. */
function givesBoolean(node: AnyNode): boolean {
  if (node.type === 'LogicalExpression') return givesBoolean(node.left) && givesBoolean(node.right);
  return node.type === 'BinaryExpression' || (node.type === 'UnaryExpression' && node.operator === '!');
}

function constantOf(node: AnyNode): Constant | undefined {
  if (node.type === 'Literal') return node.regex ? undefined : (node.value as Constant);
  if (node.type !== 'UnaryExpression' || node.operator !== '-') return undefined;
  const value = constantOf(node.argument);
  return typeof value === 'number' || typeof value === 'bigint' ? -value : undefined;
}
