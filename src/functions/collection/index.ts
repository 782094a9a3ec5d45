import type { FunctionDefinition } from '../define.js';
import { accessFunctions } from './access.js';
import { combineFunctions } from './combine.js';
import { constructorFunctions } from './constructors.js';
import { higherOrderFunctions } from './higher-order.js';
import { mapFunctions } from './maps.js';
import { orderFunctions } from './order.js';
import { searchFunctions } from './search.js';
import { sequence } from './sequence.js';
import { setFunctions } from './sets.js';
import { shapeFunctions } from './shape.js';

export const collectionFunctions: readonly FunctionDefinition[] = [
  ...constructorFunctions,
  sequence,
  ...accessFunctions,
  ...shapeFunctions,
  ...searchFunctions,
  ...combineFunctions,
  ...setFunctions,
  ...orderFunctions,
  ...mapFunctions,
  ...higherOrderFunctions,
];
