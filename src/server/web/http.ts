// Reading requests and writing replies.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { SqlState } from '../../common/errors.js';

const MAX_BODY_BYTES = 1024 * 1024;

/** The page loads nothing from elsewhere, and no string can become markup or code in it. */
const CONTENT_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

export interface Reply {
  readonly status?: number;
  readonly type: string;
  readonly body: string | Buffer;
}

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly code: string = SqlState.protocolViolation,
  ) {
    super(message);
  }
}

export function json(value: object, status = 200): Reply {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

export function send(response: ServerResponse, { status = 200, type, body }: Reply): void {
  response.writeHead(status, {
    'Content-Type': type,
    'Content-Length': Buffer.byteLength(body),
    'Content-Security-Policy': CONTENT_POLICY,
    'Cross-Origin-Resource-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': 'no-store',
    ...(status === 401 && { 'WWW-Authenticate': 'Basic realm="Firesteel", charset="UTF-8"' }),
  });
  response.end(body);
}

/** Another site's form cannot send this type, and its script would have to ask first. */
export async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  if (request.headers['content-type']?.split(';')[0] !== 'application/json') {
    throw new HttpError(415, 'the request must be application/json');
  }
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    // The rest of a long body is read and dropped, so that the refusal reaches a client that is still sending.
    for await (const chunk of request) {
      length += chunk.length;
      if (length <= MAX_BODY_BYTES) chunks.push(chunk);
    }
    if (length <= MAX_BODY_BYTES) return Object(JSON.parse(Buffer.concat(chunks).toString()));
  } catch {
    throw new HttpError(400, 'the request is not JSON');
  }
  throw new HttpError(413, 'the request is larger than 1 MB');
}
