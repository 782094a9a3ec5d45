import { textReader } from '../text/read.js';
import { CSV } from './format.js';

export const readCsv = textReader(CSV);
