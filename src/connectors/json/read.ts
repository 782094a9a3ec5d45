import { textReader } from '../text/read.js';
import { JSON_FORMAT } from './format.js';

export const readJson = textReader(JSON_FORMAT);
