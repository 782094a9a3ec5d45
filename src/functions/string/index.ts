import type { FunctionDefinition } from '../define.js';
import { concatFunctions } from './concat.js';
import { editFunctions } from './edit.js';
import { lengthFunctions } from './length.js';
import { letterCaseFunctions } from './letter-case.js';
import { likeFunctions } from './like.js';
import { postgresRegexFunctions } from './regex/postgres-functions.js';
import { sparkRegexFunctions } from './regex/spark-functions.js';
import { searchFunctions } from './search.js';
import { splitFunctions } from './split.js';
import { substringFunctions } from './substring.js';
import { trimFunctions } from './trim.js';

export const stringFunctions: readonly FunctionDefinition[] = [
  ...concatFunctions,
  ...lengthFunctions,
  ...substringFunctions,
  ...trimFunctions,
  ...letterCaseFunctions,
  ...editFunctions,
  ...likeFunctions,
  ...searchFunctions,
  ...splitFunctions,
  ...postgresRegexFunctions,
  ...sparkRegexFunctions,
];
