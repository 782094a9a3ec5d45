// The try_ forms of the arithmetic operators, over numbers, dates and intervals alike.
import type { Value } from '../../columnar/values.js';
import { nullOnDataError } from '../cast/index.js';
import { intervalOperators } from '../datetime/interval-operators.js';
import { datetimeOperators } from '../datetime/operators.js';
import { defineScalar, type Example, type ScalarFunction, type ScalarOverload } from '../define.js';
import { arithmeticOperators } from '../operators/arithmetic.js';
import type { ArithmeticOperator } from '../operators/arithmetic-types.js';

function tryForm(name: string, operator: ArithmeticOperator, example: Example): ScalarFunction {
  const divides = operator === '/' || operator === '%';
  const lenient = (strict: ScalarOverload): ScalarOverload => ({
    ...strict,
    dialect: undefined,
    infallible: true,
    castsOrNull: true,
    prepare: (site) => {
      const body = nullOnDataError(strict.prepare(site));
      // Zero divisors are common, and an error is slow to make.
      return divides ? (a: Value, b: Value) => (b === 0 ? null : body(a, b)) : body;
    },
  });
  const overloads = [...arithmeticOperators, ...datetimeOperators, ...intervalOperators]
    .flatMap((definition) => (definition.kind === 'scalar' && definition.name === operator ? definition.overloads : []))
    .filter(({ params, dialect }) => params.length === 2 && dialect !== 'postgres');
  return defineScalar({
    name,
    dialect: 'spark',
    doc: `Spark's a ${operator} b, or NULL if it overflows${divides ? ' or b is zero' : ''}.`,
    overloads: overloads.map(lenient),
    examples: [example],
  });
}

export const tryArithmeticFunctions = [
  tryForm('try_add', '+', { sql: 'try_add(1, 2), try_add(2147483647, 1)', result: '3 | NULL' }),
  tryForm('try_subtract', '-', { sql: "try_subtract(date'2021-01-02', 1)", result: '2021-01-01' }),
  tryForm('try_multiply', '*', { sql: 'try_multiply(2, 3), try_multiply(2147483647, 2)', result: '6 | NULL' }),
  tryForm('try_divide', '/', { sql: 'try_divide(3, 2), try_divide(1, 0)', result: '1.5 | NULL' }),
  tryForm('try_mod', '%', { sql: 'try_mod(3, 2), try_mod(1, 0)', result: '1 | NULL' }),
];
