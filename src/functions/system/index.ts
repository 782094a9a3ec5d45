import type { FunctionDefinition } from '../define.js';
import { absentFunctions } from './absent.js';
import { informationFunctions } from './information.js';
import { objectFunctions } from './objects.js';
import { privilegeFunctions } from './privileges.js';
import { sessionFunctions } from './session.js';
import { pgSleep } from './sleep.js';
import { utilityFunctions } from './utilities.js';
import { vectorFunctions } from './vectors.js';

export const systemFunctions: readonly FunctionDefinition[] = [
  ...sessionFunctions,
  ...objectFunctions,
  ...privilegeFunctions,
  ...utilityFunctions,
  ...informationFunctions,
  ...vectorFunctions,
  pgSleep,
  ...absentFunctions,
];
