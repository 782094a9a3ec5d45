import type { FunctionDefinition } from '../define.js';
import { aesFunctions } from './aes.js';
import { byteFunctions } from './bytes.js';
import { characterFunctions } from './characters.js';
import { charsetFunctions } from './charsets.js';
import { concatFunctions } from './concat.js';
import { editFunctions } from './edit.js';
import { encodingFunctions } from './encodings.js';
import { digestFunctions } from './hash/digests.js';
import { valueHashFunctions } from './hash/values.js';
import { lengthFunctions } from './length.js';
import { letterCaseFunctions } from './letter-case.js';
import { likeFunctions } from './like.js';
import { formatString } from './printf.js';
import { quoteFunctions } from './quote.js';
import { postgresRegexFunctions } from './regex/postgres-functions.js';
import { sparkRegexFunctions } from './regex/spark-functions.js';
import { searchFunctions } from './search.js';
import { similarityFunctions } from './similarity.js';
import { splitFunctions } from './split.js';
import { substringFunctions } from './substring.js';
import { trimFunctions } from './trim.js';
import { urlFunctions } from './url.js';
import { xpathFunctions } from './xpath.js';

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
  ...characterFunctions,
  ...similarityFunctions,
  ...quoteFunctions,
  formatString,
  ...charsetFunctions,
  ...encodingFunctions,
  ...byteFunctions,
  ...urlFunctions,
  ...digestFunctions,
  ...valueHashFunctions,
  ...aesFunctions,
  ...xpathFunctions,
];
