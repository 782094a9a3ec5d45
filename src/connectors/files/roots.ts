// Keeps SQL inside the folders that the server was told to share.
import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { SqlError, SqlState } from '../../common/errors.js';
import { isUrl, normalUrl } from './systems/url.js';

const MAX_LINKS = 40;

/**
 * Makes `SourceContext.resolvePath`. A root is a folder, a single file or a URL, and 'anywhere' lifts the guard. A path
 * outside the roots gets the same error whether or not it exists. One inside them need not exist.
 */
export function pathResolver(roots: readonly string[] | 'anywhere', base = process.cwd()): (path: string) => string {
  const placeOf = (path: string): string | undefined => {
    if (path.includes('\0')) throw new SqlError(SqlState.invalidName, 'a path cannot hold a zero byte');
    return isUrl(path) ? normalUrl(path) : realPathOf(resolve(base, path.replace(/^file:(\/\/)?(?=\/)/i, '')));
  };
  const realRoots = roots === 'anywhere' ? undefined : roots.map(placeOf);
  const isAllowed = (real: string): boolean =>
    !realRoots || realRoots.some((root) => root !== undefined && isWithin(real, root));
  return (path) => {
    const real = placeOf(path);
    if (real !== undefined && isAllowed(real)) return real;
    throw new SqlError(SqlState.insufficientPrivilege, `permission denied for "${path}": it is outside the roots`, {
      hint: 'Start the server with --root to share another folder or URL.',
    });
  };
}

function isWithin(path: string, root: string): boolean {
  const slash = isUrl(root) ? '/' : sep;
  return path === root || path.startsWith(root.endsWith(slash) ? root : root + slash);
}

/** Follows every link, dangling ones too, and keeps what does not exist as it is written. A loop gives undefined. */
function realPathOf(path: string, budget = { links: MAX_LINKS }): string | undefined {
  const real = attempt(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = realPathOf(dirname(path), budget);
  if (folder === undefined) return undefined;
  const entry = join(folder, basename(path));
  const target = attempt(() => readlinkSync(entry));
  if (target === undefined) return entry;
  return budget.links-- > 0 ? realPathOf(resolve(folder, target), budget) : undefined;
}

function attempt(call: () => string): string | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
