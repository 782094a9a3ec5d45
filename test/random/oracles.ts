// The engines whose answers are taken as right.
import pg from 'pg';
import { startPostgres } from '../support/postgres.js';
import type { Outcome } from './outcome.js';

export interface Oracle {
  /** It can only be asked the portable queries. */
  readonly portable: boolean;
  run(sql: string): Promise<Outcome>;
  close(): Promise<void>;
}

/** Not supported, and timed out. */
const POSTGRES_REFUSALS = ['0A000', '57014'];

export async function openPostgres(): Promise<Oracle> {
  const server = await startPostgres();
  const client = await server.connect();
  await client.query("SET jit = off; SET statement_timeout = '20s'");
  const asText = { getTypeParser: () => (text: string) => text };
  return {
    portable: false,
    async run(text) {
      try {
        const { rows, fields } = await client.query({ text, rowMode: 'array', types: asText });
        return { kind: 'rows', rows, typeIds: fields.map((field) => field.dataTypeID) };
      } catch (error) {
        if (!(error instanceof pg.DatabaseError)) throw error;
        const { code = '', message } = error;
        return POSTGRES_REFUSALS.includes(code) ? { kind: 'refused', message } : { kind: 'error', code, message };
      }
    },
    async close() {
      await client.end();
      await server.stop();
    },
  };
}

/** DuckDB has other result types and no SQLSTATEs, so only its values are compared. */
export async function openDuckDb(): Promise<Oracle> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  await connection.run("SET integer_division = true; SET default_null_order = 'nulls_last_on_asc_first_on_desc'");
  const textOf = (value: unknown) => (typeof value === 'boolean' ? String(value)[0] : String(value));
  return {
    portable: true,
    async run(sql) {
      try {
        const rows = (await connection.runAndReadAll(sql)).getRows();
        return { kind: 'rows', rows: rows.map((row) => row.map((value) => (value === null ? null : textOf(value)))) };
      } catch (error) {
        return { kind: 'refused', message: String(error) };
      }
    },
    async close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
