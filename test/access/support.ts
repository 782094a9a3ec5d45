import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const PASSWORD = 'tinder box';
export const ADMIN = { user: 'admin', password: PASSWORD };

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-access-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

const KEY_KINDS = {
  rsa: ['rsa:2048', '-sha256'],
  ecdsa: ['ec', '-pkeyopt', 'ec_paramgen_curve:P-384', '-sha384'],
  ed25519: ['ed25519'],
};

/** The paths of a new self-signed certificate for 127.0.0.1, and of its key. */
export function makeCertificate(folder: string, kind: keyof typeof KEY_KINDS): { cert: string; key: string } {
  const [cert, key] = [join(folder, `${kind}.crt`), join(folder, `${kind}.key`)];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
  const output = ['-nodes', '-days', '1', '-out', cert, '-keyout', key];
  execFileSync('openssl', ['req', '-x509', '-newkey', ...KEY_KINDS[kind], ...subject, ...output], { stdio: 'pipe' });
  return { cert, key };
}
