import type { FunctionDefinition } from '../define.js';
import { accessFunctions } from './postgres/access.js';
import { buildFunctions } from './postgres/build.js';
import { containFunctions } from './postgres/contain.js';
import { editFunctions } from './postgres/edit.js';
import { jsonPathFunctions } from './postgres/paths.js';
import { recordFunctions } from './postgres/records.js';
import { csvFunctions } from './spark/csv.js';
import { fromJsonFunctions } from './spark/from-json.js';
import { fromXmlFunctions } from './spark/from-xml.js';
import { pathFunctions } from './spark/paths.js';
import { toJson } from './spark/to-json.js';
import { toXml } from './spark/to-xml.js';

export const jsonFunctions: readonly FunctionDefinition[] = [
  ...accessFunctions,
  ...containFunctions,
  ...editFunctions,
  ...buildFunctions,
  ...recordFunctions,
  ...jsonPathFunctions,
  ...pathFunctions,
  ...fromJsonFunctions,
  toJson,
  ...csvFunctions,
  ...fromXmlFunctions,
  toXml,
];
