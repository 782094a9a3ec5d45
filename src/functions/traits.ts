// What many overloads have in common.
import { nullOnDataError } from './cast/index.js';
import type { ScalarOverload } from './define.js';

/** The body never throws. */
export const TOTAL = { infallible: true } as const;
export const TOTAL_WITH_NULLS = { ...TOTAL, acceptsNulls: true } as const;
export const POSTGRES = { dialect: 'postgres' } as const;
export const SPARK = { dialect: 'spark' } as const;
export const POSTGRES_TOTAL = { ...POSTGRES, ...TOTAL } as const;
export const SPARK_TOTAL = { ...SPARK, ...TOTAL } as const;

/** The try_ form of an overload, which gives NULL for bad data. A bad constant pattern is still an error. */
export function orNull(overload: ScalarOverload): ScalarOverload {
  return { ...overload, prepare: (site) => nullOnDataError(overload.prepare(site)) };
}
