import type { FunctionDefinition } from '../define.js';

export const collectionFunctions: readonly FunctionDefinition[] = [];
