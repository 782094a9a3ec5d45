import type { FunctionDefinition } from '../define.js';
import { counterDiff } from './counter.js';
import { rankingFunctions } from './ranking.js';
import { valueFunctions } from './values.js';

export const windowFunctions: readonly FunctionDefinition[] = [...rankingFunctions, ...valueFunctions, counterDiff];
