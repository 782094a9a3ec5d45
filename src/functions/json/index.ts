import type { FunctionDefinition } from '../define.js';

export const jsonFunctions: readonly FunctionDefinition[] = [];
