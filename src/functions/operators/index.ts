import type { FunctionDefinition } from '../define.js';

export const operatorFunctions: readonly FunctionDefinition[] = [];
