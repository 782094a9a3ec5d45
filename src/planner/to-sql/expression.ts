// Writes expressions.
import { BOOLEAN, typeName } from '../../columnar/types.js';
import { type AggregateCall, type Expression, literal } from '../plan/expression.js';
import { decline, type SqlTarget, type Term } from './target.js';

/** Databases limit the depth of an expression, and rewrite lists of a thousand values into joins. */
const MAX_OPERANDS = 200;
const MAX_LIST_VALUES = 900;

export class ExpressionWriter {
  /** `scope` has a term for each column id. */
  constructor(
    private readonly target: SqlTarget,
    private readonly scope: ReadonlyMap<number, Term>,
  ) {}

  /** A value that is only passed on. */
  value(expression: Expression): Term {
    if (expression.kind === 'Column') return this.scope.get(expression.id) ?? decline('an outer column');
    const { type } = expression;
    if (!this.target.computesWith(type)) decline(`the type ${typeName(type)}`);
    const constant = expression.kind === 'Literal' ? expression.value : undefined;
    return { sql: this.write(expression), type, constant };
  }

  /** A value that the target is to compute with. */
  operand(expression: Expression): Term {
    const term = this.value(expression);
    if (term.isOpaque || !this.target.computesWith(term.type)) decline(`a column of type ${typeName(term.type)}`);
    return term;
  }

  aggregate(call: AggregateCall): Term {
    if (call.orderBy.length > 0) decline('an ordered aggregate');
    const countsRows = call.name === 'count' && !call.distinct;
    const args = call.args.map((arg) => (countsRows ? this.value(arg) : this.operand(arg)));
    if (!call.filter) return this.target.aggregate(call, args);
    const filter = this.operand(call.filter).sql;
    const filtered = (args.length > 0 ? args : [{ sql: '1', type: BOOLEAN }]).map(
      (arg): Term => ({ ...arg, sql: `(CASE WHEN ${filter} THEN ${arg.sql} END)`, constant: undefined }),
    );
    return this.target.aggregate(call, filtered);
  }

  private write(expression: Expression): string {
    const { target } = this;
    const sqlOf = (operand: Expression): string => this.operand(operand).sql;
    const alternativeOf = (operand: Expression): string => {
      const term = this.operand(operand);
      return target.alternative?.(term) ?? term.sql;
    };
    switch (expression.kind) {
      case 'Literal':
        return target.literal(expression.value, expression.type);
      case 'Compare':
        return target.compare(expression.operator, this.operand(expression.left), this.operand(expression.right));
      case 'And':
      case 'Or':
        return `(${limited(expression.operands, MAX_OPERANDS).map(sqlOf).join(` ${expression.kind.toUpperCase()} `)})`;
      case 'Not':
        return `(NOT ${sqlOf(expression.operand)})`;
      case 'IsNull': {
        const operand = this.value(expression.operand);
        return target.isNull?.(operand) ?? `(${operand.sql} IS NULL)`;
      }
      case 'IsNotNull':
        return `(${this.value(expression.operand).sql} IS NOT NULL)`;
      case 'InList': {
        const { operand, values } = expression;
        if (values.length === 0) decline('an empty list');
        const terms = limited(values, MAX_LIST_VALUES).map((value) => this.operand(literal(value, operand.type)));
        return target.inList(this.operand(operand), terms);
      }
      case 'Coalesce': {
        const operands = limited(expression.operands, MAX_OPERANDS).map(alternativeOf);
        return operands.length === 1 ? operands[0] : `coalesce(${operands.join(', ')})`;
      }
      case 'Case': {
        const branches = expression.branches.map(
          ({ when, result }) => `WHEN ${sqlOf(when)} THEN ${alternativeOf(result)}`,
        );
        return `(CASE ${branches.join(' ')} ELSE ${alternativeOf(expression.otherwise)} END)`;
      }
      case 'Cast':
        return target.cast(expression, this.operand(expression.operand));
      case 'Call':
        return target.call(
          expression,
          expression.args.map((arg) => this.operand(arg)),
        );
      default:
        return decline(expression.kind);
    }
  }
}

function limited<T>(items: readonly T[], most: number): readonly T[] {
  return items.length <= most ? items : decline('a very long list');
}
