// The package's one entry point. Whatever is exported here has to keep working.
export { SqlError } from './common/errors.js';
export type { Column } from './dataset/columns/column.js';
export { avg, col, count, countDistinct, expr, fn, lit, max, min, sum, when } from './dataset/columns/functions.js';
export { aggregator, udf } from './dataset/columns/udf.js';
export { Window } from './dataset/columns/window.js';
export type { CustomFilter, CustomRequest, CustomSource, CustomTable } from './dataset/custom/contract.js';
export type { DataFrame, Dataset } from './dataset/dataset.js';
export { type Encoder, type Infer, t } from './dataset/encoders/encoder.js';
export { Session, type SessionOptions } from './dataset/session.js';
export type { Decimal, Row } from './dataset/values.js';
