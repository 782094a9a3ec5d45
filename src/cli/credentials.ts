// The administrator's password and the TLS certificate, as `firesteel serve` is given them.
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SqlError, SqlState } from '../common/errors.js';
import { type Certificate, loadCertificate } from '../server/certificate.js';

export interface CredentialOptions {
  readonly passwordFile?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly requireTls?: boolean;
}

const SALT_KEY_BYTES = 32;

const invalid = (message: string): SqlError => new SqlError(SqlState.configFileError, message);

function readFile(flag: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw invalid(`the ${flag} cannot be read: ${(error as Error).message}`);
  }
}

/** An empty password is refused, since a script's unset variable must not open the server to all. */
export function takePassword({ passwordFile }: CredentialOptions): string | undefined {
  const fromEnvironment = process.env.FIRESTEEL_PASSWORD;
  // Neither threads nor the options of sources get to see it.
  delete process.env.FIRESTEEL_PASSWORD;
  if (passwordFile !== undefined && fromEnvironment !== undefined) {
    throw invalid('both FIRESTEEL_PASSWORD and --password-file are given');
  }
  const password =
    passwordFile === undefined
      ? fromEnvironment
      : readFile('--password-file', passwordFile).toString().split(/\r?\n/)[0];
  if (password === '') throw invalid('the password is empty');
  return password;
}

export async function certificateOf({
  tlsCert,
  tlsKey,
  requireTls,
}: CredentialOptions): Promise<Certificate | undefined> {
  if (tlsCert === undefined && tlsKey === undefined && !requireTls) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) throw invalid('TLS needs both --tls-cert and --tls-key');
  return loadCertificate(readFile('--tls-cert', tlsCert), readFile('--tls-key', tlsKey));
}

/** Random bytes that are made once for each data folder. */
export function saltKeyOf(dataFolder: string): Buffer {
  const path = join(dataFolder, 'salt-key');
  try {
    if (statSync(path, { throwIfNoEntry: false })?.size !== SALT_KEY_BYTES) {
      mkdirSync(dataFolder, { recursive: true });
      writeFileSync(path, randomBytes(SALT_KEY_BYTES), { mode: 0o600 });
    }
    return readFileSync(path);
  } catch (error) {
    throw new SqlError(SqlState.ioError, `the --data-dir cannot be used: ${(error as Error).message}`);
  }
}
