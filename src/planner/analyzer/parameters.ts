// $1, $2 and so on: literals if their values are known, and otherwise placeholders whose types are inferred.

import { parserOf } from '../../columnar/text/parse.js';
import { arrayType, type DataType, NUMERIC, STRING } from '../../columnar/types.js';
import type { Numeric } from '../../columnar/values.js';
import { SqlState } from '../../common/errors.js';
import { typeOfNumeric } from '../../functions/coercion.js';
import { MAX_PARAMETERS } from '../../sql/limits.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, literal } from '../plan/expression.js';
import type { AnalyzerContext } from './context.js';
import { errorAt } from './scope.js';
import { isUntyped, UNTYPED } from './untyped.js';

export class Parameters {
  private readonly known: (DataType | undefined)[];
  /** The index of each use that was bound while its type was open. */
  private readonly openUses = new WeakMap<Expression, number>();
  /** Those that were taken as strings for want of anything better. */
  private readonly guessed = new Set<number>();

  constructor(private readonly context: AnalyzerContext) {
    this.known = [...(context.parameterTypes ?? [])];
  }

  bind(node: Syntax.Parameter): Expression {
    const { index } = node;
    if (index < 1 || index > (this.context.parameterValues?.length ?? MAX_PARAMETERS)) {
      throw errorAt(node, SqlState.undefinedParameter, `there is no parameter $${index}`);
    }
    this.known.length = Math.max(this.known.length, index);
    const use = narrowed(this.expressionFor(index, this.known[index - 1]));
    if (isUntyped(use)) this.openUses.set(use, index);
    return use;
  }

  private expressionFor(index: number, type: DataType | undefined): Expression {
    const given = this.context.parameterValues?.[index - 1];
    if (!given) return { kind: 'Parameter', index, type: type ?? UNTYPED };
    if ('value' in given) return literal(given.value, given.type);
    if (!type || given.text === null) return literal(given.text, type ?? UNTYPED);
    return literal(parserOf(type, this.context.functionContext.timeZone)(given.text), type);
  }

  /** If the expression is a parameter, the first place that asks for a type decides. */
  infer(expression: Expression, wanted: DataType): Expression {
    const index = this.openUses.get(expression);
    if (index === undefined) return expression;
    const type = this.known[index - 1] ?? withoutModifiers(wanted);
    this.known[index - 1] = type;
    return expression.kind === 'Parameter' ? { ...expression, type } : expression;
  }

  guessString(expression: Expression): void {
    const index = this.openUses.get(expression);
    if (index !== undefined) this.guessed.add(index);
  }

  /** Whether a later place gave another type to a parameter that was taken as a string. */
  hasWrongGuess(): boolean {
    return [...this.guessed].some((index) => (this.known[index - 1] ?? STRING).kind !== 'string');
  }

  types(): DataType[] {
    return Array.from(this.known, (type) => type ?? STRING);
  }
}

/** A numeric value becomes a decimal, as it would if it were written out. Clients cannot tell, and it is faster. */
function narrowed(use: Expression): Expression {
  if (use.kind !== 'Literal' || use.type.kind !== 'numeric' || use.value === null) return use;
  const value = use.value as Numeric;
  const type = typeOfNumeric(value);
  return type.kind === 'decimal' ? literal(value.unscaled, type) : use;
}

/** The type without a length or scale, which would cut or round a value that was meant exactly. */
export function withoutModifiers(type: DataType): DataType {
  if (type.kind === 'decimal') return NUMERIC;
  if (type.kind === 'array') return arrayType(withoutModifiers(type.element));
  if (type.kind === 'string' && type.length !== undefined) return { kind: 'string', flavor: type.flavor };
  return type.kind === 'null' ? STRING : type;
}
