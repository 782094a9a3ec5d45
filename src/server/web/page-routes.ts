// The page's files, and the requests that it makes.
import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { SqlError, SqlState, toSqlError } from '../../common/errors.js';
import { firesteelVersion } from '../../functions/system/version.js';
import type { Identity } from '../../session/access/access.js';
import type { Instance } from '../../session/instance.js';
import { History } from '../../session/monitor/history.js';
import { reportError } from '../../session/monitor/statement.js';
import { Session } from '../../session/session.js';
import { shuttingDown } from '../server.js';
import type { About, Refusal, Resources, ScriptAnswer } from './api.js';
import { HttpError, json, type Reply, readJson } from './http.js';
import { listCached, listRelations, sqlNameOf } from './inventory.js';
import { runScript, summarizeColumns } from './sql-box.js';

const MAX_SESSIONS = 64;
const MAX_NOTICES = 100;
const FILE_PATH = /^\/([a-z-]+\.(html|css|js|svg))$/;
const FILE_TYPES: Readonly<Record<string, string>> = {
  html: 'text/html; charset=utf-8',
  css: 'text/css; charset=utf-8',
  js: 'text/javascript; charset=utf-8',
  svg: 'image/svg+xml',
};

interface PageRequest {
  readonly message: IncomingMessage;
  readonly url: URL;
  readonly viewer: Identity;
  /** Aborts when the browser has gone. */
  readonly signal: AbortSignal;
}

export class PageRoutes {
  private readonly history: History;
  /** Each request that runs SQL has a session of its own. */
  private readonly sessions = new Map<Session, Promise<Reply>>();
  private isDraining = false;

  constructor(
    private readonly instance: Instance,
    private readonly onFault: (error: Error) => void,
  ) {
    this.history = new History(instance);
  }

  async answer(request: PageRequest): Promise<Reply> {
    const { message, url, viewer } = request;
    const { instance } = this;
    const id = Number(url.searchParams.get('id'));
    switch (`${message.method} ${url.pathname}`) {
      case 'GET /api/about':
        return json({ ...viewer, version: firesteelVersion(), dialect: instance.dialect } satisfies About);
      case 'GET /api/queries':
        return json(this.history.list(viewer));
      case 'GET /api/query':
        return json(this.history.find(id, viewer) ?? notFound(`query ${id} is not among the recent ones`));
      case 'POST /api/cancel':
        await readJson(message);
        return this.history.cancel(id, viewer) ? json({}) : notFound(`query ${id} is not running`);
      case 'GET /api/relations':
        return json(listRelations(instance));
      case 'GET /api/columns':
        return this.describe(request);
      case 'GET /api/resources':
        return json(this.resources(viewer));
      case 'POST /api/sql':
        return this.run(request);
      default:
        return message.method === 'GET' || message.method === 'HEAD' ? fileAt(url.pathname) : notFound();
    }
  }

  /** Takes no more SQL, and waits for what is running. */
  async drain(): Promise<void> {
    this.isDraining = true;
    await Promise.allSettled(this.sessions.values());
  }

  async close(): Promise<void> {
    for (const session of this.sessions.keys()) session.terminate(shuttingDown());
    await this.drain();
  }

  private resources(viewer: Identity): Resources {
    const { engine, sessions, startedAt } = this.instance;
    return {
      ...engine.memory,
      residentBytes: process.memoryUsage.rss(),
      threads: engine.threads,
      connections: sessions.size - this.sessions.size,
      uptimeMs: Date.now() - startedAt,
      cached: listCached(this.instance, viewer),
    };
  }

  private describe(request: PageRequest): Promise<Reply> {
    const { searchParams } = request.url;
    const address = { schema: searchParams.get('schema') ?? '', name: searchParams.get('name') ?? '' };
    const sql = `SELECT * FROM ${sqlNameOf(address, 'postgres')}`;
    return this.inSession(request, sql, 'postgres', async (session) => {
      const { columns = [] } = await session.guard(() => session.prepare(sql, []));
      return summarizeColumns(columns);
    });
  }

  private async run(request: PageRequest): Promise<Reply> {
    const { sql, dialect = this.instance.dialect } = await readJson(request.message);
    if (typeof sql !== 'string' || (dialect !== 'postgres' && dialect !== 'spark')) {
      throw new HttpError(400, 'the request needs "sql", and "dialect" must be postgres or spark');
    }
    return this.inSession(request, sql, dialect, async (session, notices): Promise<ScriptAnswer> => {
      return { ...(await runScript(session, sql)), notices };
    });
  }

  private async inSession(
    { message, viewer, signal }: PageRequest,
    sql: string,
    dialect: string,
    work: (session: Session, notices: readonly string[]) => Promise<object>,
  ): Promise<Reply> {
    if (this.isDraining) throw new HttpError(503, 'the server is shutting down', SqlState.cannotConnectNow);
    if (this.sessions.size >= MAX_SESSIONS) {
      throw new HttpError(503, 'too many statements are running from the web page', SqlState.tooManyConnections);
    }
    const notices: string[] = [];
    const session = new Session(this.instance, {
      user: viewer.user,
      isReader: !viewer.isAdministrator,
      client: { address: message.socket.remoteAddress ?? '', port: message.socket.remotePort ?? 0 },
      settings: Object.entries({ application_name: 'web page', dialect }),
      onNotice: (notice) => notices.length < MAX_NOTICES && notices.push(notice.message),
    });
    const stop = (): void => session.terminate(new SqlError(SqlState.queryCanceled, 'the web page stopped waiting'));
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    const reply = work(session, notices)
      .then(json, (error: unknown) => this.refusalOf(toSqlError(error), sql))
      .finally(() => {
        signal.removeEventListener('abort', stop);
        this.sessions.delete(session);
        session.close();
      });
    this.sessions.set(session, reply);
    return reply;
  }

  private refusalOf(error: SqlError, sql: string): Reply {
    if (error.code === SqlState.internalError) this.onFault(error);
    return json({ error: { ...reportError(error, sql), position: error.details.position } } satisfies Refusal, 422);
  }
}

function notFound(message = 'there is no such page'): never {
  throw new HttpError(404, message, SqlState.undefinedObject);
}

async function fileAt(path: string): Promise<Reply> {
  const [, name, extension] = FILE_PATH.exec(path === '/' ? '/index.html' : path) ?? notFound();
  const body = await readFile(new URL(`./page/${name}`, import.meta.url)).catch(() => notFound());
  return { type: FILE_TYPES[extension], body };
}
