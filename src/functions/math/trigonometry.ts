import { DOUBLE } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { defineScalar, overload, type ScalarFunction } from '../define.js';
import { ofDouble, POSTGRES, SPARK_TOTAL, TOTAL } from './powers.js';

const RADIANS_PER_DEGREE = Math.PI / 180;

/** Outside its domain, the function is an error in PostgreSQL and NaN in Spark. */
function angular(
  name: string,
  doc: string,
  body: (x: number) => number,
  [input, result]: [number, string],
): ScalarFunction {
  const strict = (x: number): number => {
    const value = body(x);
    if (!Number.isNaN(value) || Number.isNaN(x)) return value;
    throw new SqlError(SqlState.numericValueOutOfRange, 'input is out of range');
  };
  return defineScalar({
    name,
    doc,
    overloads: [ofDouble(strict, POSTGRES), ofDouble(body, SPARK_TOTAL)],
    examples: [{ sql: `${name}(${input})`, result }],
  });
}

/** Works in the first quadrant, from the nearer axis, so that 30, 90 and their kin come out exact. */
function sineOfDegrees(degrees: number): number {
  const turned = Math.abs(degrees) % 360;
  const sign = Math.sign(degrees) * (turned > 180 ? -1 : 1);
  const acute = Math.min(turned % 180, 180 - (turned % 180));
  if (acute === 30) return sign * 0.5;
  const sine = acute <= 45 ? Math.sin(acute * RADIANS_PER_DEGREE) : Math.cos((90 - acute) * RADIANS_PER_DEGREE);
  return sign * sine + 0;
}

const cosineOfDegrees = (degrees: number): number => sineOfDegrees(90 - (Math.abs(degrees) % 360));
const toDegrees = (radians: number): number => radians / RADIANS_PER_DEGREE;
const arcsineInDegrees = (x: number): number => (Math.abs(x) === 0.5 ? 60 * x : toDegrees(Math.asin(x)));
const arccosineInDegrees = (x: number): number => (Math.abs(x) === 0.5 ? 90 - 60 * x : toDegrees(Math.acos(x)));

export const trigonometricFunctions = [
  angular('sin', 'The sine of an angle in radians.', Math.sin, [0, '0']),
  angular('cos', 'The cosine of an angle in radians.', Math.cos, [0, '1']),
  angular('tan', 'The tangent of an angle in radians.', Math.tan, [0, '0']),
  angular('cot', 'The cotangent of an angle in radians.', (x) => 1 / Math.tan(x), [0, 'Infinity']),
  angular('sec', 'The secant of an angle in radians.', (x) => 1 / Math.cos(x), [0, '1']),
  angular('csc', 'The cosecant of an angle in radians.', (x) => 1 / Math.sin(x), [0, 'Infinity']),
  angular('asin', 'The inverse sine, in radians.', Math.asin, [1, '1.5707963267948966']),
  angular('acos', 'The inverse cosine, in radians.', Math.acos, [1, '0']),
  angular('atan', 'The inverse tangent, in radians.', Math.atan, [1, '0.7853981633974483']),
  angular('sinh', 'The hyperbolic sine.', Math.sinh, [0, '0']),
  angular('cosh', 'The hyperbolic cosine.', Math.cosh, [0, '1']),
  angular('tanh', 'The hyperbolic tangent.', Math.tanh, [0, '0']),
  angular('asinh', 'The inverse hyperbolic sine.', Math.asinh, [0, '0']),
  angular('acosh', 'The inverse hyperbolic cosine.', Math.acosh, [1, '0']),
  angular('atanh', 'The inverse hyperbolic tangent.', Math.atanh, [0, '0']),
  angular('sind', 'The sine of an angle in degrees.', sineOfDegrees, [30, '0.5']),
  angular('cosd', 'The cosine of an angle in degrees.', cosineOfDegrees, [60, '0.5']),
  angular('tand', 'The tangent of an angle in degrees.', (x) => sineOfDegrees(x) / cosineOfDegrees(x) + 0, [45, '1']),
  angular('cotd', 'The cotangent of an angle in degrees.', (x) => cosineOfDegrees(x) / sineOfDegrees(x) + 0, [45, '1']),
  angular('asind', 'The inverse sine, in degrees.', arcsineInDegrees, [0.5, '30']),
  angular('acosd', 'The inverse cosine, in degrees.', arccosineInDegrees, [0.5, '60']),
  angular('atand', 'The inverse tangent, in degrees.', (x) => toDegrees(Math.atan(x)), [1, '45']),
  angular('radians', 'An angle in degrees, as radians.', (x) => x * RADIANS_PER_DEGREE, [180, '3.141592653589793']),
  angular('degrees', 'An angle in radians, as degrees.', toDegrees, [Math.PI, '180']),
  defineScalar({
    name: 'atan2',
    doc: 'atan2(y, x) is the angle of the point (x, y), in radians.',
    overloads: [
      overload([DOUBLE, DOUBLE], DOUBLE, Math.atan2, POSTGRES),
      overload([DOUBLE, DOUBLE], DOUBLE, (y, x) => Math.atan2(y + 0, x + 0), SPARK_TOTAL),
    ],
    examples: [{ sql: 'atan2(1, 0)', result: '1.5707963267948966' }],
  }),
  defineScalar({
    name: 'atan2d',
    doc: 'atan2d(y, x) is the angle of the point (x, y), in degrees.',
    overloads: [overload([DOUBLE, DOUBLE], DOUBLE, (y, x) => toDegrees(Math.atan2(y, x)), TOTAL)],
    examples: [{ sql: 'atan2d(1, 0)', result: '90' }],
  }),
  defineScalar({
    name: 'pi',
    doc: 'The ratio of the circumference of a circle to its diameter.',
    overloads: [overload([], DOUBLE, () => Math.PI, TOTAL)],
    examples: [{ sql: 'pi()', result: '3.141592653589793' }],
  }),
];
