// The figures of /metrics. They are counts only, with no name or text that a user wrote.
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Instance } from '../../session/instance.js';
import type { Server } from '../server.js';
import type { Reply } from './http.js';
import { listCached } from './inventory.js';

const DURATION_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600];
const EVERYONE = { user: '', isAdministrator: true };

export class Prometheus {
  private readonly registry = new Registry();

  constructor(instance: Instance, server: Server) {
    const { engine, sessions } = instance;
    this.countStatements(instance);
    this.gauge('connections', 'Open connections of PostgreSQL clients.', () => server.connections);
    this.gauge('queries_running', 'Statements that are running.', () => {
      return [...sessions.values()].filter((session) => session.tracker.running).length;
    });
    this.gauge('threads', 'Threads that run queries.', () => engine.threads);
    this.gauge('memory_limit_bytes', 'What running queries may hold together.', () => engine.memory.limitBytes);
    this.gauge('memory_used_bytes', 'What running queries hold.', () => engine.memory.usedBytes);
    this.gauge('memory_pooled_bytes', 'What is kept for later queries.', () => engine.memory.pooledBytes);
    this.gauge('cache_bytes', 'The size of the rows of CACHE TABLE.', () => {
      return listCached(instance, EVERYONE).reduce((sum, { bytes }) => sum + bytes, 0);
    });
    collectDefaultMetrics({ register: this.registry });
  }

  async reply(): Promise<Reply> {
    return { type: this.registry.contentType, body: await this.registry.metrics() };
  }

  private countStatements({ monitor }: Instance): void {
    const registers = [this.registry];
    const ended = new Counter({
      name: 'firesteel_queries_total',
      help: 'Statements that have ended.',
      labelNames: ['state'],
      registers,
    });
    const rows = new Counter({ name: 'firesteel_rows_total', help: 'Rows returned or changed.', registers });
    const duration = new Histogram({
      name: 'firesteel_query_duration_seconds',
      help: 'How long statements took.',
      buckets: DURATION_BUCKETS,
      registers,
    });
    // A series that appears only with its first event would hide that event from rate().
    for (const state of ['finished', 'failed', 'cancelled']) ended.inc({ state }, 0);
    monitor.watch({
      detail: 'none',
      onStatementEnd(statement) {
        ended.inc({ state: statement.state });
        rows.inc(statement.rows ?? 0);
        duration.observe(statement.durationMs / 1000);
      },
    });
  }

  private gauge(name: string, help: string, read: () => number): void {
    const collect = (): void => gauge.set(read());
    const gauge: Gauge = new Gauge({ name: `firesteel_${name}`, help, collect, registers: [this.registry] });
  }
}
