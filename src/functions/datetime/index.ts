import type { FunctionDefinition } from '../define.js';
import { currentFunctions } from './current.js';
import { extractFunctions } from './extract.js';
import { intervalOperators } from './interval-operators.js';
import { datetimeOperators } from './operators.js';
import { truncateFunctions } from './truncate.js';

export const datetimeFunctions: readonly FunctionDefinition[] = [
  ...datetimeOperators,
  ...intervalOperators,
  ...currentFunctions,
  ...extractFunctions,
  ...truncateFunctions,
];
