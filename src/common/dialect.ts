/** Decides what a text means where PostgreSQL and Spark SQL read it differently. */
export type Dialect = 'postgres' | 'spark';
