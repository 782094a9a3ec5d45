import { CATALOG_SCHEMA, INFORMATION_SCHEMA } from '../relations.js';
import { informationRows } from './information.js';
import { relationRows } from './relations.js';
import { routineRows } from './routines.js';
import type { RowMakers } from './scan.js';
import { serverRows } from './server.js';

function inSchema(schema: string, makers: RowMakers): RowMakers {
  return Object.fromEntries(Object.entries(makers).map(([name, maker]) => [`${schema}.${name}`, maker]));
}

/** By `schema.name`. A system relation that is not here is empty. */
export const ROWS: Partial<RowMakers> = {
  ...inSchema(CATALOG_SCHEMA, { ...relationRows, ...routineRows, ...serverRows }),
  ...inSchema(INFORMATION_SCHEMA, informationRows),
};
