import type { FunctionDefinition } from '../define.js';
import { numberFunctions } from './numbers.js';
import { powerFunctions } from './powers.js';
import { randomFunctions } from './random.js';
import { roundingFunctions } from './rounding.js';
import { trigonometricFunctions } from './trigonometry.js';

export const mathFunctions: readonly FunctionDefinition[] = [
  ...numberFunctions,
  ...roundingFunctions,
  ...powerFunctions,
  ...trigonometricFunctions,
  ...randomFunctions,
];
