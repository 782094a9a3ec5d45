import type { FunctionDefinition } from '../define.js';

export const aggregateFunctions: readonly FunctionDefinition[] = [];
