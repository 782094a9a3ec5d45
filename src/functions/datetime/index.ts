import type { FunctionDefinition } from '../define.js';
import { currentFunctions } from './current.js';
import { epochFunctions } from './epoch.js';
import { extractFunctions } from './extract.js';
import { intervalOperators } from './interval-operators.js';
import { justifyFunctions } from './justify.js';
import { makeFunctions } from './make.js';
import { makeIntervalFunctions } from './make-interval.js';
import { datetimeOperators } from './operators.js';
import { partFunctions } from './parts.js';
import { patternFunctions } from './patterns.js';
import { shiftFunctions } from './shifts.js';
import { spanFunctions } from './spans.js';
import { templateFunctions } from './templates.js';
import { timeWindowFunctions } from './time-windows.js';
import { truncateFunctions } from './truncate.js';
import { zoneFunctions } from './zones.js';

export const datetimeFunctions: readonly FunctionDefinition[] = [
  ...datetimeOperators,
  ...intervalOperators,
  ...currentFunctions,
  ...extractFunctions,
  ...truncateFunctions,
  ...partFunctions,
  ...shiftFunctions,
  ...spanFunctions,
  ...justifyFunctions,
  ...makeFunctions,
  ...makeIntervalFunctions,
  ...epochFunctions,
  ...zoneFunctions,
  ...templateFunctions,
  ...patternFunctions,
  ...timeWindowFunctions,
];
