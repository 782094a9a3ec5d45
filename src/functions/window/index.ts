import type { FunctionDefinition } from '../define.js';

export const windowFunctions: readonly FunctionDefinition[] = [];
