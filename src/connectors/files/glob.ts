import { SqlError, SqlState } from '../../common/errors.js';

export function isGlob(text: string): boolean {
  return /[*?[{]/.test(text);
}

/** Tests one name against `*`, `?`, `[a-z]`, `[!a-z]` and `{this,that}`. */
export function globMatcher(glob: string): (name: string) => boolean {
  const alternatives = expandBraces(glob).map(tokensOf);
  return (name) => alternatives.some((tokens) => matches(tokens, [...name]));
}

const MAX_ALTERNATIVES = 1000;

function expandBraces(glob: string): string[] {
  const finished = new Set<string>();
  const pending = [glob];
  for (let steps = 0; pending.length > 0; steps++) {
    if (steps > MAX_ALTERNATIVES) throw invalidGlob(glob);
    const next = pending.pop() as string;
    const group = /\{([^{}]*)\}/.exec(next);
    if (!group) finished.add(next);
    else pending.push(...group[1].split(',').map((choice) => next.replace(group[0], () => choice)));
  }
  return [...finished];
}

type Token = '*' | ((character: string) => boolean);

function tokensOf(glob: string): Token[] {
  return (glob.match(/\[[^\]]+\]|./gsu) ?? []).map((text): Token => {
    if (text === '*') return '*';
    if (text === '?') return () => true;
    if (text === '[' || !text.startsWith('[')) return (character) => character === text;
    try {
      const set = new RegExp(text.replace(/^\[!/, '[^').replaceAll('\\', '\\\\'), 'u');
      return (character) => set.test(character);
    } catch {
      throw invalidGlob(glob);
    }
  });
}

/** Goes back only to the last star, so no pattern takes exponential time. */
function matches(tokens: readonly Token[], name: readonly string[]): boolean {
  let next = 0;
  let star: { next: number; at: number } | undefined;
  for (let at = 0; at < name.length; ) {
    const token = tokens.at(next++);
    if (token === '*') {
      star = { next, at };
    } else if (token?.(name[at])) {
      at++;
    } else if (star) {
      next = star.next;
      at = ++star.at;
    } else {
      return false;
    }
  }
  return tokens.slice(next).every((token) => token === '*');
}

function invalidGlob(glob: string): SqlError {
  return new SqlError(SqlState.invalidParameterValue, `"${glob}" is not a valid pattern of file names`);
}
