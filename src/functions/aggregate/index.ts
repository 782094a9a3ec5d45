import type { FunctionDefinition } from '../define.js';
import { basicAggregates } from './basic.js';
import { sumAggregates } from './sums.js';

export const aggregateFunctions: readonly FunctionDefinition[] = [...basicAggregates, ...sumAggregates];
