import type { FunctionDefinition } from '../define.js';
import { sessionFunctions } from './session.js';

export const systemFunctions: readonly FunctionDefinition[] = [...sessionFunctions];
