import type { CachedRelation, Resources } from '../api.js';
import { type Child, element, refill } from './dom.js';
import { showBytes, showCount, showDuration } from './format.js';
import { meter, table, type View } from './parts.js';
import { get } from './requests.js';

/** What the server holds in memory. */
export class MemoryView implements View {
  private readonly figures = element('div', 'figures');
  private readonly cache = element('div');
  readonly element = element(
    'section',
    'view stack narrow',
    element('h1', '', 'Memory'),
    this.figures,
    element('h1', '', 'Cached tables'),
    this.cache,
  );

  async refresh(): Promise<void> {
    const resources = await get<Resources>('resources');
    refill(this.figures, resources, figuresOf);
    refill(this.cache, resources.cached, (cached) => [cacheTable(cached)]);
  }
}

function figuresOf(resources: Resources): Child[] {
  const { usedBytes, limitBytes, pooledBytes, residentBytes, cached, connections, threads, uptimeMs } = resources;
  const cachedBytes = cached.reduce((sum, { bytes }) => sum + bytes, 0);
  const limit = `of ${showBytes(limitBytes)}; beyond that they spill`;
  return [
    figure('Running queries', showBytes(usedBytes), limit, meter(usedBytes / limitBytes)),
    figure('Kept for reuse', showBytes(pooledBytes), 'given back when the server is idle'),
    figure('Cache', showBytes(cachedBytes), 'the rows of CACHE TABLE'),
    figure('Whole process', showBytes(residentBytes), 'resident in memory'),
    figure('Connections', showCount(connections), `served by ${threads} ${threads === 1 ? 'thread' : 'threads'}`),
    figure('Up for', showDuration(uptimeMs), 'since the server started'),
  ];
}

function figure(title: string, value: string, note: string, extra?: Child): HTMLElement {
  return element('div', 'panel figure', title, element('strong', '', value), element('span', 'faint', note), extra);
}

function cacheTable(cached: readonly CachedRelation[]): HTMLElement {
  if (cached.length === 0)
    return element('p', 'panel empty', 'Nothing is cached. CACHE TABLE holds a table in memory.');
  return table(
    [{ title: 'Table' }, { title: 'Rows', isNumber: true }, { title: 'Size', isNumber: true }],
    cached.map(({ name, rows, bytes }) => [
      element('code', '', name),
      rows === undefined ? 'not read yet' : showCount(rows),
      showBytes(bytes),
    ]),
  );
}
