// Remembers each file's footer for as long as the file is unchanged.
import type { FileVersion } from './file.js';
import { type Footer, fetchFooter, readLocalFooter } from './footer.js';

/** A cached chunk takes about 200 bytes. */
const MAX_CACHED_CHUNKS = 250_000;

/** By path, the least recently used first. */
const cache = new Map<string, Footer>();
let cachedChunks = 0;

export async function footerOf(file: FileVersion): Promise<Footer> {
  return file.access ? remember(cachedFooterOf(file) ?? (await fetchFooter(file))) : localFooterOf(file);
}

export function localFooterOf(file: FileVersion): Footer {
  return remember(cachedFooterOf(file) ?? readLocalFooter(file));
}

function cachedFooterOf(file: FileVersion): Footer | undefined {
  const cached = cache.get(file.path);
  const { size, modified, identity } = cached?.file ?? {};
  if (!cached || size !== file.size || modified !== file.modified || identity !== file.identity) return undefined;
  // Each table reads with its own credentials.
  return { ...cached, file };
}

function remember(footer: Footer): Footer {
  const { file } = footer;
  const cached = cache.get(file.path);
  if (cached) forget(cached);
  for (const oldest of cache.values()) {
    if (cachedChunks <= MAX_CACHED_CHUNKS) break;
    forget(oldest);
  }
  cache.set(file.path, footer);
  cachedChunks += weightOf(footer);
  return footer;
}

function forget(footer: Footer): void {
  cache.delete(footer.file.path);
  cachedChunks -= weightOf(footer);
}

function weightOf({ fields, groups }: Footer): number {
  return fields.length + groups.length * (groups[0]?.chunks.length ?? 0);
}
