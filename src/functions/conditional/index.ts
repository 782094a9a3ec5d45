import type { FunctionDefinition } from '../define.js';
import { choiceFunctions } from './choices.js';
import { conversionFunctions } from './conversions.js';

export const conditionalFunctions: readonly FunctionDefinition[] = [...choiceFunctions, ...conversionFunctions];
