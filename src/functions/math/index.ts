import type { FunctionDefinition } from '../define.js';

export const mathFunctions: readonly FunctionDefinition[] = [];
