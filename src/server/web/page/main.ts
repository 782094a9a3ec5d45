// Shows the view that the address names, as in #queries/12, and keeps it up to date.
import type { About } from '../api.js';
import { CatalogView } from './catalog.js';
import { fill } from './dom.js';
import { MemoryView } from './memory.js';
import type { View } from './parts.js';
import { QueriesView } from './queries.js';
import { get } from './requests.js';
import { SqlView } from './sql.js';

const REFRESH_MS = 1000;

const find = (selector: string): HTMLElement => document.querySelector(selector) as HTMLElement;

const about = await get<About>('about');
const sql = new SqlView(about.dialect);
const views = new Map<string, View>([
  ['queries', new QueriesView()],
  ['sql', sql],
  ['catalog', new CatalogView((text) => sql.open(text))],
  ['memory', new MemoryView()],
]);

async function refresh(): Promise<void> {
  const [wanted, target = ''] = location.hash.slice(1).split('/');
  const name = views.has(wanted) ? wanted : 'queries';
  const view = views.get(name) as View;
  const trouble = find('#trouble');
  if (!view.element.isConnected) fill(find('main'), view.element);
  for (const tab of document.querySelectorAll<HTMLAnchorElement>('nav a'))
    tab.ariaCurrent = String(tab.hash === `#${name}`);
  try {
    await view.refresh(target);
    trouble.hidden = true;
  } catch (error) {
    const isUnreachable = error instanceof TypeError;
    trouble.textContent = isUnreachable ? 'The server does not answer. Trying again…' : (error as Error).message;
    trouble.hidden = false;
  }
}

/** Refreshes never overlap, so a slow answer cannot replace a newer one. */
async function keepFresh(): Promise<never> {
  for (;;) {
    const { hash } = location;
    if (!document.hidden) await refresh();
    if (hash !== location.hash) continue;
    await new Promise((wake) => {
      window.onhashchange = wake;
      setTimeout(wake, REFRESH_MS);
    });
  }
}

find('#about').textContent = `${about.user} · ${about.isAdministrator ? 'administrator' : 'reader'} · ${about.version}`;
await keepFresh();
