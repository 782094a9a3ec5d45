import type { FunctionDefinition } from '../define.js';

export const conditionalFunctions: readonly FunctionDefinition[] = [];
