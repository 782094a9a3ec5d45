// How well one argument fits one parameter. resolve.ts adds up these costs and picks the cheapest overload.
import {
  arrayType,
  type DataType,
  decimalType,
  isIntegral,
  isNumber,
  mapType,
  NULL,
  STRING,
  sameType,
  type TypeKind,
} from '../columnar/types.js';
import type { Dialect } from '../common/dialect.js';
import { canCast, isNested } from './cast/rules.js';
import { decimalTypeOf, isUntyped, type Operand, sparkTypeBesideString, untypedBeside } from './coercion.js';
import type { AnyOf, ParamType } from './signature.js';

export interface Match {
  readonly cost: number;
  /** What the argument becomes. It may still hold type variables. */
  readonly target: ParamType;
}

export interface MatchContext {
  readonly rules: Dialect;
  /** The type of the other side of an operator, or of another argument for the same parameter. */
  readonly sibling?: DataType;
  /** Collects what each type variable has to hold. */
  readonly variables: Map<string, Operand[]>;
}

const COST = { sameKind: 1, likeSibling: 10, untyped: 20, widening: 100, any: 150, loose: 400 };

/** Where an argument could become any of several kinds, the earlier wins. */
const FOR_UNTYPED: readonly TypeKind[] = [
  ...(['string', 'double', 'timestamptz', 'interval', 'boolean', 'jsonb', 'bigint', 'int'] as const),
  ...(['numeric', 'timestamp', 'date'] as const),
];
const FOR_WIDENING: readonly TypeKind[] = ['smallint', 'int', 'bigint', 'double', 'decimal', 'numeric', 'timestamptz'];
const NUMBERS_BY_WIDTH: readonly TypeKind[] = [
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'decimal',
  'numeric',
  'float',
  'double',
];

function rank(kinds: readonly TypeKind[], kind: TypeKind): number {
  return kinds.includes(kind) ? kinds.indexOf(kind) : kinds.length;
}

export function matchArgument(operand: Operand, param: ParamType, context: MatchContext): Match | undefined {
  const isOpen = operand.type.kind === 'null' || isUntyped(operand, context.rules);
  switch (param.kind) {
    case 'lambda':
      return undefined;
    case 'variable':
      if (!context.variables.has(param.name)) context.variables.set(param.name, []);
      context.variables.get(param.name)?.push(operand);
      return { cost: COST.any, target: param };
    case 'anyOf':
      return matchAnyOf(operand, param, context);
    case 'arrayOf': {
      if (!isOpen && operand.type.kind !== 'array') return undefined;
      const element = matchArgument(partOf(operand, 'element'), param.element, context);
      return element && { cost: containerCost(element.cost, isOpen), target: { ...param, element: element.target } };
    }
    case 'mapOf': {
      if (operand.type.kind !== 'null' && operand.type.kind !== 'map') return undefined;
      const key = matchArgument(partOf(operand, 'key'), param.key, context);
      const value = matchArgument(partOf(operand, 'value'), param.value, context);
      if (!key || !value) return undefined;
      const cost = containerCost(Math.max(key.cost, value.cost), isOpen);
      return { cost, target: { ...param, key: key.target, value: value.target } };
    }
    default:
      return isOpen ? matchOpen(param, context) : matchType(operand.type, param, context.rules);
  }
}

/** A container fits better than a parameter that takes anything, and its parts decide among containers. */
function containerCost(partCost: number, isOpen: boolean): number {
  return (isOpen ? COST.any - 10 : 0) + partCost / 20;
}

function partOf({ type, untyped }: Operand, part: 'element' | 'key' | 'value'): Operand {
  if (type.kind === 'array') return { type: type.element };
  if (type.kind === 'map') return { type: part === 'key' ? type.key : type.value };
  return { type, untyped };
}

function matchOpen(target: DataType, { sibling }: MatchContext): Match {
  const cost = sibling?.kind === target.kind ? COST.likeSibling : COST.untyped + rank(FOR_UNTYPED, target.kind);
  return { cost: isNested(target) ? cost + COST.any : cost, target };
}

function matchType(type: DataType, target: DataType, rules: Dialect): Match | undefined {
  if (sameType(type, target)) return { cost: 0, target };
  // A varchar is a string, and an interval of days is an interval: neither needs a cast.
  if ((type.kind === 'string' || type.kind === 'interval') && sameType(target, { kind: type.kind })) {
    return { cost: COST.sameKind, target: type };
  }
  if (!canCast(type, target, rules, 'implicit')) return undefined;
  return { cost: castCost(type, target, rules), target };
}

function castCost(from: DataType, to: DataType, rules: Dialect): number {
  if (from.kind === 'array' && to.kind === 'array') return castCost(from.element, to.element, rules);
  if (from.kind === to.kind || (from.kind === 'decimal' && to.kind === 'numeric' && rules === 'postgres')) {
    return 2 * COST.sameKind;
  }
  if (isNumber(from) && isNumber(to)) {
    const widens = rank(NUMBERS_BY_WIDTH, from.kind) < rank(NUMBERS_BY_WIDTH, to.kind);
    // Both dialects would rather widen two arguments to double than lose digits of one in a float.
    if (to.kind === 'float') return widens ? 2.5 * COST.widening : COST.loose + 10;
    return (widens ? COST.widening : COST.loose) + (widens ? rank(FOR_WIDENING, to.kind) : rank(FOR_UNTYPED, to.kind));
  }
  if (canCast(from, to, 'postgres', 'implicit')) return COST.widening + rank(FOR_WIDENING, to.kind);
  return COST.loose + (to.kind === 'string' ? 20 : rank(FOR_UNTYPED, to.kind));
}

function matchAnyOf(operand: Operand, { kinds }: AnyOf, context: MatchContext): Match | undefined {
  const { type } = operand;
  const { rules, sibling } = context;
  if (!kinds) return { cost: COST.any, target: type };
  const untyped = isUntyped(operand, rules);
  if (!untyped && kinds.includes(type.kind)) return { cost: COST.sameKind, target: type };
  if (untyped || type.kind === 'null') {
    if (sibling && kinds.includes(sibling.kind)) {
      return { cost: COST.likeSibling, target: untyped ? untypedBeside(operand, sibling) : sibling };
    }
    const types = kinds.flatMap((kind) => defaultTypeOf(kind, untyped ? STRING : NULL));
    return cheapest(types.map((target) => matchOpen(target, context)));
  }
  const promoted = rules === 'spark' && type.kind === 'string' && sibling && sparkTypeBesideString(sibling);
  if (promoted && kinds.includes(promoted.kind)) return { cost: COST.loose - 1, target: promoted };
  const targets = kinds.flatMap((kind) => defaultTypeOf(kind, type));
  return cheapest(targets.map((target) => matchType(type, target, rules)));
}

/** The type of this kind to cast `from` to, if there is one. */
function defaultTypeOf(kind: TypeKind, from: DataType): DataType[] {
  switch (kind) {
    case 'decimal':
      if (isIntegral(from)) return [decimalTypeOf({ type: from })];
      return from.kind === 'null' ? [decimalType(10, 0)] : [];
    case 'array':
      return [arrayType(from.kind === 'null' ? NULL : STRING)];
    case 'map':
      return [mapType(NULL, NULL)];
    case 'struct':
      return from.kind === 'null' ? [{ kind, fields: [] }] : [];
    default:
      // Even Spark does not drop a fraction to make a number fit a choice of integers.
      return isIntegral({ kind }) && isNumber(from) && !isIntegral(from) ? [] : [{ kind }];
  }
}

function cheapest(matches: readonly (Match | undefined)[]): Match | undefined {
  return matches.reduce((best, match) => (match && (!best || match.cost < best.cost) ? match : best), undefined);
}
