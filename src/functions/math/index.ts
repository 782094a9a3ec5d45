import type { FunctionDefinition } from '../define.js';
import { formattingFunctions } from './formatting.js';
import { numberFunctions } from './numbers.js';
import { powerFunctions } from './powers.js';
import { randomFunctions } from './random.js';
import { roundingFunctions } from './rounding.js';
import { trigonometricFunctions } from './trigonometry.js';
import { tryArithmeticFunctions } from './try-arithmetic.js';

export const mathFunctions: readonly FunctionDefinition[] = [
  ...numberFunctions,
  ...roundingFunctions,
  ...powerFunctions,
  ...trigonometricFunctions,
  ...randomFunctions,
  ...tryArithmeticFunctions,
  ...formattingFunctions,
];
