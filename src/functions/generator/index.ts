import type { FunctionDefinition } from '../define.js';
import { explodingGenerators } from './explode.js';
import { generateSeries } from './series.js';
import { textGenerators } from './text.js';

export const generatorFunctions: readonly FunctionDefinition[] = [
  ...explodingGenerators,
  generateSeries,
  ...textGenerators,
];
