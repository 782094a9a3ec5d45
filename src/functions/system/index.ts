import type { FunctionDefinition } from '../define.js';

export const systemFunctions: readonly FunctionDefinition[] = [];
