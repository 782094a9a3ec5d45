import type { SplitReader } from '../source.js';
import { readServer, type ServerSplit } from './server/read.js';
import { readSqlite, type SqliteSplit } from './sqlite/read.js';

export const readJdbc: SplitReader<ServerSplit | SqliteSplit> = (split, request, context) =>
  'address' in split ? readServer(split, context) : readSqlite(split, request, context);
