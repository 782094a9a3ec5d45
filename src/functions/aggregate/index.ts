import type { FunctionDefinition } from '../define.js';
import { basicAggregates } from './basic.js';
import { collectAggregates } from './collect.js';
import { percentileAggregates } from './percentiles.js';
import { sketchAggregates } from './sketches.js';
import { statisticAggregates } from './statistics.js';
import { sumAggregates } from './sums.js';

export const aggregateFunctions: readonly FunctionDefinition[] = [
  ...basicAggregates,
  ...sumAggregates,
  ...statisticAggregates,
  ...percentileAggregates,
  ...collectAggregates,
  ...sketchAggregates,
];
