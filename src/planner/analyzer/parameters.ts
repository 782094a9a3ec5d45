// $1, $2 and so on: literals if their values are known, and otherwise placeholders whose types are inferred.
import { parserOf } from '../../columnar/text/parse.js';
import { arrayType, type DataType, NUMERIC, STRING } from '../../columnar/types.js';
import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { type Expression, literal, type Parameter } from '../plan/expression.js';
import type { AnalyzerContext } from './context.js';
import { errorAt } from './scope.js';
import { UNTYPED } from './untyped.js';

/** The protocol counts parameters in 16 bits. */
const MAX_PARAMETERS = 65535;

export class Parameters {
  private readonly known: (DataType | undefined)[];

  constructor(private readonly context: AnalyzerContext) {
    this.known = [...(context.parameterTypes ?? [])];
  }

  bind(node: Syntax.Parameter): Expression {
    const { index } = node;
    const values = this.context.parameterValues;
    if (index < 1 || index > (values?.length ?? MAX_PARAMETERS)) {
      throw errorAt(node, SqlState.undefinedParameter, `there is no parameter $${index}`);
    }
    this.known.length = Math.max(this.known.length, index);
    const type = this.known[index - 1];
    if (!values) return { kind: 'Parameter', index, type: type ?? UNTYPED };
    const given = values[index - 1];
    if ('value' in given) return literal(given.value, given.type);
    if (!type || given.text === null) return literal(given.text, type ?? UNTYPED);
    return literal(parserOf(type, this.context.functionContext.timeZone)(given.text), type);
  }

  /** The first place that asks for a type decides. */
  infer(parameter: Parameter, wanted: DataType): Parameter {
    const type = this.known[parameter.index - 1] ?? withoutModifiers(wanted);
    this.known[parameter.index - 1] = type;
    return { ...parameter, type };
  }

  types(): DataType[] {
    return Array.from(this.known, (type) => type ?? STRING);
  }
}

/** The type without a length or scale, which would cut or round a value that was meant exactly. */
export function withoutModifiers(type: DataType): DataType {
  if (type.kind === 'decimal') return NUMERIC;
  if (type.kind === 'array') return arrayType(withoutModifiers(type.element));
  if (type.kind === 'null' || (type.kind === 'string' && type.length !== undefined)) return STRING;
  return type;
}
