import { createServer, type Server as HttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { isIPv6 } from 'node:net';
import { SqlError, SqlState, toSqlError } from '../../common/errors.js';
import type { Instance } from '../../session/instance.js';
import { reportError } from '../../session/monitor/statement.js';
import type { Certificate } from '../certificate.js';
import { listenOn } from '../listen.js';
import type { Log } from '../log.js';
import { isLoopback, type Server } from '../server.js';
import { checkHostHeader, checkOrigin, identify } from './admission.js';
import type { Refusal } from './api.js';
import { HttpError, json, type Reply, send } from './http.js';
import { PageRoutes } from './page-routes.js';
import { Prometheus } from './prometheus.js';

const MAX_CONNECTIONS = 1000;

type Handler = (message: IncomingMessage, url: URL, signal: AbortSignal) => Promise<Reply>;

/** Serves the page, /health and /metrics over HTTP. */
export class WebServer {
  private readonly listeners: HttpServer[] = [];
  private readonly prometheus: Prometheus;
  private page?: PageRoutes;
  private isDraining = false;

  constructor(
    private readonly instance: Instance,
    server: Server,
    private readonly log: Log,
  ) {
    this.prometheus = new Prometheus(instance, server);
  }

  /** Gives the page's address. */
  async listenForPage(host: string, port: number, certificate?: Certificate): Promise<string> {
    const { instance } = this;
    if (!isLoopback(host) && !(instance.administrator && certificate)) {
      throw new SqlError(SqlState.invalidAuthorization, `the web page on "${host}" needs a password and TLS`, {
        hint: 'A browser sends the password itself. Give --tls-cert and --tls-key, or keep --ui-host on loopback.',
      });
    }
    const page = new PageRoutes(instance, (fault) => this.log.fault(fault));
    const scheme = certificate ? 'https' : 'http';
    const listener = certificate ? (await import('node:https')).createServer(certificate.pem) : createServer();
    this.page = page;
    this.serve(listener, async (message, url, signal) => {
      checkHostHeader(message, certificate);
      checkOrigin(message, scheme, url.pathname === '/');
      const figures = await this.figures(message, url);
      return figures ?? page.answer({ message, url, signal, viewer: await identify(message, instance) });
    });
    return addressOf(scheme, host, await listenOn(listener, host, port, '--ui-port'));
  }

  /** Only /health and /metrics. Beyond loopback, scrapers may call the machine by any name. */
  async listenForMetrics(host: string, port: number): Promise<string> {
    const listener = createServer();
    this.serve(listener, async (message, url) => {
      if (isLoopback(host)) checkHostHeader(message);
      checkOrigin(message, 'http', false);
      const figures = await this.figures(message, url);
      if (figures) return figures;
      throw new HttpError(404, 'this port has only /health and /metrics', SqlState.undefinedObject);
    });
    return addressOf('http', host, await listenOn(listener, host, port, '--metrics-port'));
  }

  async drain(): Promise<void> {
    this.isDraining = true;
    await this.page?.drain();
  }

  async close(): Promise<void> {
    await this.page?.close();
    // The last replies are written in this turn of the event loop.
    await new Promise(setImmediate);
    for (const listener of this.listeners) listener.close().closeAllConnections();
  }

  private async figures({ method }: IncomingMessage, { pathname }: URL): Promise<Reply | undefined> {
    if (method !== 'GET' && method !== 'HEAD') return undefined;
    if (pathname === '/metrics') return this.prometheus.reply();
    if (pathname !== '/health') return undefined;
    return this.isDraining ? json({ status: 'draining' }, 503) : json({ status: 'ok' });
  }

  private serve(listener: HttpServer, handle: Handler): void {
    this.listeners.push(listener);
    listener.maxConnections = MAX_CONNECTIONS;
    listener.once('listening', () => listener.on('error', (error) => this.log.fault(error)));
    listener.on('request', async (message: IncomingMessage, response: ServerResponse) => {
      const gone = new AbortController();
      response.on('close', () => gone.abort());
      try {
        if (!message.url?.startsWith('/')) throw new HttpError(400, 'the request must name a path');
        send(response, await handle(message, new URL(`http://localhost${message.url}`), gone.signal));
      } catch (error) {
        send(response, this.refusalOf(error, message));
      }
    });
  }

  private refusalOf(thrown: unknown, { headers, socket }: IncomingMessage): Reply {
    if (!(thrown instanceof HttpError)) {
      const fault = toSqlError(thrown);
      this.log.fault(fault);
      return json({ error: reportError(fault) } satisfies Refusal, 500);
    }
    const { status, code, message } = thrown;
    const error = { code, message };
    // A browser always tries without a password first.
    if (status === 403 || (status === 401 && headers.authorization)) {
      this.log.write('warn', 'web request refused', { address: socket.remoteAddress, error });
    }
    return json({ error } satisfies Refusal, status);
  }
}

const addressOf = (scheme: string, host: string, port: number): string =>
  `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}/`;
