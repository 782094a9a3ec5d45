import type { FunctionDefinition } from '../define.js';
import { arithmeticOperators } from './arithmetic.js';
import { bitwiseOperators } from './bitwise.js';

export const operatorFunctions: readonly FunctionDefinition[] = [...arithmeticOperators, ...bitwiseOperators];
