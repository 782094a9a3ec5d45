import type { FunctionDefinition } from '../define.js';

export const stringFunctions: readonly FunctionDefinition[] = [];
