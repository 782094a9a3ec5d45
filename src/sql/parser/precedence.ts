import type { Dialect } from '../../common/dialect.js';

/** How tightly operators bind, loosest first. The dialects order some of them differently. */
export const Precedence = {
  lowest: 0,
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  postgresComparison: 5,
  /** IN, BETWEEN, LIKE and their kin. */
  predicate: 6,
  sparkComparison: 7,
  sparkBitOr: 8,
  sparkBitXor: 9,
  sparkBitAnd: 10,
  otherOperator: 11,
  additive: 12,
  multiplicative: 13,
  postgresPower: 14,
  atTimeZone: 15,
  collate: 16,
  sign: 17,
} as const;

export function symbolPrecedence(symbol: string, dialect: Dialect): number {
  const spark = dialect === 'spark';
  switch (symbol) {
    case '=':
    case '==':
    case '<>':
    case '!=':
    case '<':
    case '<=':
    case '>':
    case '>=':
    case '<=>':
      return spark ? Precedence.sparkComparison : Precedence.postgresComparison;
    case '+':
    case '-':
      return Precedence.additive;
    case '*':
    case '/':
    case '%':
      return Precedence.multiplicative;
    case '^':
      return spark ? Precedence.sparkBitXor : Precedence.postgresPower;
    case '||':
      return spark ? Precedence.additive : Precedence.otherOperator;
    case '|':
      return spark ? Precedence.sparkBitOr : Precedence.otherOperator;
    case '&':
      return spark ? Precedence.sparkBitAnd : Precedence.otherOperator;
    // These are punctuation, and end the expression.
    case '=>':
    case '|>':
    case '!':
      return Precedence.lowest;
    default:
      return Precedence.otherOperator;
  }
}
