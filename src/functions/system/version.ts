import { readFileSync } from 'node:fs';

/** Clients choose their catalog queries by this. */
export const POSTGRES_VERSION = '15.0';
export const POSTGRES_VERSION_NUMBER = '150000';

export function firesteelVersion(): string {
  const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
