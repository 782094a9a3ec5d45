// A server with its web page, in this process.
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import type { Certificate } from '../../dist/server/certificate.js';
import { Log } from '../../dist/server/log.js';
import { Server } from '../../dist/server/server.js';
import { WebServer } from '../../dist/server/web/web-server.js';
import type { InstanceOptions } from '../../dist/session/instance.js';
import { openInstance } from './sql.js';

/** It runs until it is cancelled. */
export const ENDLESS = 'SELECT sum(id % 7) FROM range(1000000000000)';

export async function startWeb(options?: Partial<InstanceOptions>, certificate?: Certificate) {
  const instance = openInstance({ threads: 1, ...options });
  const log = new Log('error');
  const server = new Server(instance, (fault) => log.fault(fault));
  const web = new WebServer(instance, server, log);
  const close = async () => {
    await Promise.all([server.close(), web.close()]);
    await instance.close();
  };
  const port = await server.listen('127.0.0.1', 0);
  return { instance, port, url: await web.listenForPage('127.0.0.1', 0, certificate), close };
}

export interface Ask {
  headers?: Record<string, string>;
  /** As user:password. */
  auth?: string;
  /** Makes it a POST. */
  body?: object | string;
  ca?: Buffer;
}

/** Unlike fetch, it sends any Host and Origin. */
export function ask(url: string, { headers, body, ...options }: Ask = {}) {
  const method = body === undefined ? 'GET' : 'POST';
  const request = url.startsWith('https') ? httpsRequest : httpRequest;
  return new Promise<{ status?: number; text: string; json: any }>((resolve, reject) => {
    request(
      url,
      { method, headers: { 'Content-Type': 'application/json', ...headers }, ...options },
      async (response) => {
        const answer = await text(response);
        const isJson = response.headers['content-type'] === 'application/json';
        resolve({ status: response.statusCode, text: answer, json: isJson ? JSON.parse(answer) : undefined });
      },
    )
      .on('error', reject)
      .end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
}
