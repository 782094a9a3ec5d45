import type { FunctionDefinition } from '../define.js';

export const datetimeFunctions: readonly FunctionDefinition[] = [];
