// Keeps SQL inside the folders that the server was told to share.
import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';

const MAX_LINKS = 40;

/**
 * Makes `SourceContext.resolvePath`. A root is a folder or a single file, and 'anywhere' lifts the guard. A path
 * outside the roots gets the same error whether or not it exists. One inside them need not exist.
 */
export function pathResolver(roots: readonly string[] | 'anywhere', base = process.cwd()): (path: string) => string {
  const realRoots = roots === 'anywhere' ? undefined : roots.map((root) => realPathOf(resolve(base, root)));
  const isAllowed = (real: string): boolean =>
    !realRoots || realRoots.some((root) => root !== undefined && isWithin(real, root));
  return (path) => {
    const real = realPathOf(resolve(base, localPathOf(path)));
    if (real !== undefined && isAllowed(real)) return real;
    throw new SqlError(SqlState.insufficientPrivilege, `permission denied for "${path}": it is outside the roots`, {
      hint: 'Start the server with --root to share another folder.',
    });
  };
}

function localPathOf(path: string): string {
  if (path.includes('\0')) throw new SqlError(SqlState.invalidName, 'a path cannot hold a zero byte');
  const local = path.replace(/^file:(\/\/)?(?=\/)/i, '');
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(local);
  if (scheme) throw unsupported(`the file system "${scheme[1]}"`);
  return local;
}

function isWithin(path: string, root: string): boolean {
  return path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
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
