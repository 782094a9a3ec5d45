import type { FunctionDefinition } from '../define.js';

export const generatorFunctions: readonly FunctionDefinition[] = [];
