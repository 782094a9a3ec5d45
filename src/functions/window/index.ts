import type { FunctionDefinition } from '../define.js';
import { rankingFunctions } from './ranking.js';
import { valueFunctions } from './values.js';

export const windowFunctions: readonly FunctionDefinition[] = [...rankingFunctions, ...valueFunctions];
