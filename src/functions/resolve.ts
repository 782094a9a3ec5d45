// Picks the overload that a call means, and says what each argument must be cast to.
import { arrayType, type DataType, mapType, NULL, type Schema, sameType } from '../columnar/types.js';
import type { Value } from '../columnar/values.js';
import type { Dialect } from '../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import { wordSet } from '../common/identifiers.js';
import { commonType, commonTypeOf, isUntyped, type Operand } from './coercion.js';
import type { FunctionDefinition } from './define.js';
import { type Match, matchArgument } from './match.js';
import { type AnyOverload, functionsNamed } from './registry.js';
import type { Argument, ParamType, Signature } from './signature.js';
import { displayTypeName } from './type-names.js';

export interface LambdaArgument {
  readonly lambda: {
    readonly arity: number;
    /** Analyzes the body and gives its type. The last call made is the one for the overload that is picked. */
    bind(paramTypes: readonly DataType[]): DataType;
  };
}

/** `label` is the name in f(name => value). */
export type CallArgument = (Operand | LambdaArgument) & { readonly label?: string };

export interface ResolvedArgument {
  /** Which of the call's arguments goes here. undefined for a skipped one, whose value is `constant`. */
  readonly index: number | undefined;
  /** What to cast it to, or a lambda's body. */
  readonly type: DataType;
  readonly constant?: Value;
}

type ResolvedAs<Kind extends FunctionDefinition['kind']> = {
  readonly kind: Kind;
  readonly definition: Extract<FunctionDefinition, { kind: Kind }>;
  readonly overload: Extract<FunctionDefinition, { kind: Kind }>['overloads'][number];
  /** Whose casts bring the arguments to their types. */
  readonly rules: Dialect;
  /** In the order of the parameters. */
  readonly args: readonly ResolvedArgument[];
};

export type Resolved =
  | ((ResolvedAs<'scalar'> | ResolvedAs<'aggregate'> | ResolvedAs<'window'>) & { readonly type: DataType })
  | (ResolvedAs<'generator'> & { readonly columns: Schema })
  | ResolvedAs<'macro'>;

export interface ResolveOptions {
  readonly position?: number;
  readonly accepts?: (definition: FunctionDefinition, overload: AnyOverload) => boolean;
}

interface Candidate {
  readonly definition: FunctionDefinition;
  readonly overload: AnyOverload;
  readonly dialect: Dialect | undefined;
}

/** An argument at its parameter. */
interface Slot {
  readonly index: number | undefined;
  readonly argument: CallArgument;
  readonly param: ParamType;
}

interface Fit {
  readonly candidate: Candidate;
  readonly rules: Dialect;
  readonly cost: number;
  /** With the parameters as they were matched. */
  readonly slots: readonly Slot[];
  readonly variables: Map<string, DataType>;
}

/** A macro takes anything, so it comes after every overload that fits. */
const MACRO_COST = 1e6;

export function resolveCall(
  name: string,
  args: readonly CallArgument[],
  dialect: Dialect,
  { position, accepts }: ResolveOptions = {},
): Resolved {
  const candidates = functionsNamed(name)
    .flatMap(candidatesOf)
    .filter(({ definition, overload }) => accepts?.(definition, overload) ?? true);
  const own = candidates.filter((candidate) => (candidate.dialect ?? dialect) === dialect);
  const borrowed = candidates.filter((candidate) => !own.includes(candidate));
  // Spark's loose casts must not make sense of a mistaken call to a function that PostgreSQL has, like text + integer.
  const borrowedRules = dialect === 'postgres' && own.length === 0 ? 'spark' : 'postgres';
  const resolved = pick(own, args, dialect, dialect) ?? pick(borrowed, args, dialect, borrowedRules);
  if (resolved) return resolved;
  throw noSuchFunction(name, args, dialect, candidates.length > 0, position);
}

function candidatesOf(definition: FunctionDefinition): Candidate[] {
  return definition.overloads.map((overload) => ({
    definition,
    overload,
    dialect: ('dialect' in overload ? overload.dialect : undefined) ?? definition.dialect,
  }));
}

function pick(
  candidates: readonly Candidate[],
  args: readonly CallArgument[],
  dialect: Dialect,
  rules: Dialect,
): Resolved | undefined {
  const fits = candidates.flatMap((candidate) => fitOf(candidate, args, rules) ?? []);
  const isNeutral = ({ candidate }: Fit): number => Number(candidate.dialect === undefined);
  for (const fit of fits.sort((a, b) => a.cost - b.cost || isNeutral(a) - isNeutral(b))) {
    const resolved = complete(fit, fit.candidate.dialect ?? dialect);
    if (resolved) return resolved;
  }
  return undefined;
}

function signatureOf(overload: AnyOverload): Signature {
  if (!('sql' in overload)) return overload;
  return { params: overload.params.map(() => ({ kind: 'anyOf' })), paramNames: overload.params };
}

function fitOf(candidate: Candidate, args: readonly CallArgument[], rules: Dialect): Fit | undefined {
  const arranged = arrange(signatureOf(candidate.overload), args);
  if (!arranged) return undefined;
  const held = new Map<string, Operand[]>();
  const slots: Slot[] = [];
  let cost = candidate.definition.kind === 'macro' ? MACRO_COST : 0;
  for (const slot of arranged) {
    const { argument, param } = slot;
    const sibling = siblingOf(slot, arranged, isOperator(candidate.definition.name), rules);
    const match =
      'lambda' in argument
        ? matchLambda(argument, param)
        : matchArgument(argument, param, { rules, sibling, variables: held });
    if (!match) return undefined;
    cost += match.cost;
    slots.push({ ...slot, param: match.target });
  }
  const variables = new Map<string, DataType>();
  for (const [variable, operands] of held) {
    const type = commonTypeOf(operands, rules);
    if (!type) return undefined;
    variables.set(variable, type);
  }
  return { candidate, rules, cost, slots, variables };
}

function matchLambda({ lambda }: LambdaArgument, param: ParamType): Match | undefined {
  return param.kind === 'lambda' && param.params.length === lambda.arity ? { cost: 0, target: param } : undefined;
}

function siblingOf(slot: Slot, slots: readonly Slot[], ofOperator: boolean, rules: Dialect): DataType | undefined {
  if (slots.length !== 2) return undefined;
  const { argument, param } = slots[slots[0] === slot ? 1 : 0];
  if ('lambda' in argument || isUntyped(argument, rules) || argument.type.kind === 'null') return undefined;
  return ofOperator || param === slot.param ? argument.type : undefined;
}

/** Puts each argument at its parameter, or gives undefined if their number or names do not fit. */
function arrange(signature: Signature, args: readonly CallArgument[]): Slot[] | undefined {
  const { params, optional = 0, repeats = 0, paramNames = [], defaults = [] } = signature;
  const indexes: (number | undefined)[] = [];
  for (const [index, { label }] of args.entries()) {
    const place =
      label === undefined ? index : paramNames.findIndex((name) => name.toLowerCase() === label.toLowerCase());
    if (place < 0 || indexes[place] !== undefined) return undefined;
    indexes[place] = index;
  }
  const fixed = params.length - repeats;
  const extra = indexes.length - fixed;
  if (extra < -optional || (extra > 0 && (repeats === 0 || extra % repeats !== 0))) return undefined;
  const slots: Slot[] = [];
  for (const [place, index] of indexes.entries()) {
    const param = params[place < fixed ? place : fixed + ((place - fixed) % repeats)];
    if (index === undefined && defaults[place] === undefined) return undefined;
    const argument = index === undefined ? { type: param as DataType, constant: defaults[place] } : args[index];
    slots.push({ index, argument, param });
  }
  return slots;
}

function substitute(param: ParamType, variables: ReadonlyMap<string, DataType>): DataType {
  switch (param.kind) {
    case 'variable':
      return variables.get(param.name) ?? NULL;
    case 'arrayOf':
      return arrayType(substitute(param.element, variables));
    case 'mapOf':
      return mapType(substitute(param.key, variables), substitute(param.value, variables));
    case 'anyOf':
    case 'lambda':
      throw new Error(`${param.kind} does not name one type`);
    default:
      return param;
  }
}

/** The type to cast a slot to. Binding a lambda may settle a variable for the slots after it. */
function typeOfSlot({ argument, param }: Slot, { variables, rules }: Fit): DataType | undefined {
  if (!('lambda' in argument) || param.kind !== 'lambda') return substitute(param, variables);
  const body = argument.lambda.bind(param.params.map((each) => substitute(each, variables)));
  const { returns } = param;
  if (returns.kind === 'variable' && !variables.has(returns.name)) variables.set(returns.name, body);
  const match = matchArgument({ type: body }, returns, { rules, variables: new Map() });
  const type = match && substitute(match.target, variables);
  if (!type || returns.kind !== 'variable') return type;
  // The variable was settled without the body, whose values must not be narrowed to it.
  const common = commonType([type, body], rules);
  return common && sameType(common, type) ? type : undefined;
}

function complete(fit: Fit, dialect: Dialect): Resolved | undefined {
  const { candidate, slots, rules, variables } = fit;
  const { definition, overload } = candidate;
  const matched: DataType[] = [];
  for (const slot of slots) {
    const type = typeOfSlot(slot, fit);
    if (!type) return undefined;
    matched.push(type);
  }
  const argumentsAs = (types: readonly DataType[]): Argument[] =>
    slots.map(({ argument }, place) => castArgument(argument, types[place]));
  const { coerce } = signatureOf(overload);
  const types = coerce ? coerce(argumentsAs(matched), dialect) : matched;
  if (!types) return undefined;
  const cast = argumentsAs(types);
  const args = slots.map(({ index }, place) => ({ ...cast[place], index }));
  const resolved = { kind: definition.kind, definition, overload, rules, args };
  if ('sql' in overload) return resolved as Resolved;
  if ('columns' in overload) return { ...resolved, columns: overload.columns(cast, dialect) } as Resolved;
  const { returns } = overload;
  const type = typeof returns === 'function' ? returns(cast, dialect) : substitute(returns, variables);
  return { ...resolved, type } as Resolved;
}

/** What is known of an argument after its cast: a constant is kept only if the cast cannot change how it is held. */
function castArgument(argument: CallArgument, type: DataType): Argument {
  if ('lambda' in argument) return { type };
  const { constant, computed, name, type: from } = argument;
  const isWhole = (each: DataType): boolean =>
    each.kind === 'decimal' ? each.scale === 0 : ['tinyint', 'smallint', 'int', 'bigint'].includes(each.kind);
  const isKept =
    constant === null ||
    sameType(from, type) ||
    (from.kind === 'string' && type.kind === 'string') ||
    (isWhole(from) && isWhole(type));
  return isKept ? { type, constant, computed, name } : { type, name };
}

const isOperator = (name: string): boolean => !/^[\p{L}_]/u.test(name);

/** PostgreSQL or Spark has these, so they are refused as unsupported rather than unknown. */
const MISSING_FUNCTIONS = wordSet(`
  setseed nextval currval setval json_populate_record jsonb_populate_record json_populate_recordset
  jsonb_populate_recordset jsonb_set_lax int4range int8range numrange daterange tsrange tstzrange to_tsvector to_tsquery
  plainto_tsquery websearch_to_tsquery to_ascii timeofday hashtext pg_column_size pg_size_bytes session_window`);

function noSuchFunction(
  name: string,
  args: readonly CallArgument[],
  dialect: Dialect,
  isKnown: boolean,
  position: number | undefined,
): SqlError {
  if (MISSING_FUNCTIONS.has(name)) return unsupported(`function ${name}`, { position });
  const types = args.map((argument) => {
    const label = argument.label === undefined ? '' : `${argument.label} => `;
    if ('lambda' in argument) return `${label}lambda`;
    return label + (isUntyped(argument, dialect) ? 'unknown' : displayTypeName(argument.type, dialect));
  });
  const what = isOperator(name) ? 'operator' : 'function';
  const message = isOperator(name)
    ? `operator does not exist: ${[...types.slice(0, -1), name, ...types.slice(-1)].join(' ')}`
    : `function ${name}(${types.join(', ')}) does not exist`;
  const hint = isKnown
    ? `No ${what} matches the given name and argument types. You might need to add explicit type casts.`
    : 'SHOW FUNCTIONS lists the functions and operators that exist.';
  return new SqlError(SqlState.undefinedFunction, message, { position, hint });
}
