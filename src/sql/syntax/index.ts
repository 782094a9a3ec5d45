// The syntax tree, which is also the parsed plan. It is read-only data, with no name resolved yet.
export type * from './dataset.js';
export type * from './expression.js';
export type * from './name.js';
export type * from './query.js';
export type * from './statement.js';
export type * from './type-name.js';
