// PostgreSQL's patterns for numbers, such as 'FM9,999.00', as to_char and to_number share them.
import { SqlError, SqlState } from '../../../common/errors.js';

export type Token = { readonly key: string } | { readonly key: 'text'; readonly text: string };

export interface NumberPattern {
  /** Keys are in upper case, except that of th and rn. D is '.' and G is ','. */
  readonly tokens: readonly Token[];
  /** The places for digits before the point, or before V. */
  readonly whole: number;
  readonly fraction: number;
  /** The places after V, which multiplies by ten for each. */
  readonly shift: number;
  /** The place of the first 0 before the point: from there on, zeros pad the number. Infinity without one. */
  readonly firstZero: number;
  /** How many places of the fraction FM keeps even if they are zeros. */
  readonly keptFraction: number;
  /** Where S puts the sign. */
  readonly sign: 'before' | 'after' | undefined;
  has(key: string): boolean;
}

// A key is all in upper or all in lower case. What is neither a key nor quoted stands for itself.
const TOKEN =
  /(EEEE|FM|MI|PL|PR|RN|SG|SP|TH|eeee|fm|mi|pl|pr|rn|sg|sp|th|[09.,BCDGLSVbcdglsv])|"((?:\\.|[^"])*)"?|\\(")|(.)/gsu;
const SYNONYMS: Readonly<Record<string, string>> = { D: '.', G: ',' };

function tokensOf(pattern: string): Token[] {
  return [...pattern.matchAll(TOKEN)].map(([, key, quoted, quote, char]) => {
    if (key === undefined) return { key: 'text', text: quoted?.replace(/\\(.)/gsu, '$1') ?? quote ?? char };
    if (key === 'th' || key === 'rn') return { key };
    return { key: SYNONYMS[key.toUpperCase()] ?? key.toUpperCase() };
  });
}

const CONFLICTS: readonly (readonly [string, readonly string[]])[] = [
  ['.', ['V']],
  ['S', ['PL', 'MI', 'SG', 'PR']],
  ['PR', ['PL', 'MI', 'SG']],
  ['EEEE', ['FM', 'B', 'S', 'PR', 'PL', 'MI', 'SG', 'RN', 'rn', 'V']],
];

export const isDigitKey = (key: string): boolean => key === '9' || key === '0';

function problemOf(keys: readonly string[]): string | undefined {
  const repeated = ['.', 'S', 'EEEE'].find((key) => keys.indexOf(key) !== keys.lastIndexOf(key));
  if (repeated) return `cannot use "${repeated}" twice`;
  for (const [key, others] of CONFLICTS) {
    const other = keys.includes(key) && others.find((each) => keys.includes(each));
    if (other) return `cannot use "${key}" and "${other}" together`;
  }
  if (keys.includes('PR') && keys.indexOf('PR') < keys.findLastIndex(isDigitKey)) return 'digits must be ahead of "PR"';
  return keys.includes('EEEE') && keys.at(-1) !== 'EEEE' ? '"EEEE" must be the last pattern used' : undefined;
}

export function parseNumberPattern(pattern: string): NumberPattern {
  const tokens = tokensOf(pattern);
  const keys = tokens.map(({ key }) => key).filter((key) => key !== 'text');
  const problem = problemOf(keys);
  if (problem) throw new SqlError(SqlState.syntaxError, problem);
  const present = new Set(keys);
  const split = keys.findIndex((key) => key === '.' || key === 'V');
  const before = (split < 0 ? keys : keys.slice(0, split)).filter(isDigitKey);
  const after = (split < 0 ? [] : keys.slice(split)).filter(isDigitKey);
  const signAt = keys.indexOf('S');
  const isSignFirst = keys.slice(signAt, split < 0 ? undefined : split).some(isDigitKey);
  return {
    tokens,
    whole: before.length,
    fraction: present.has('V') ? 0 : after.length,
    shift: present.has('V') ? after.length : 0,
    firstZero: before.includes('0') ? before.indexOf('0') : Infinity,
    keptFraction: after.lastIndexOf('0') + 1,
    sign: signAt < 0 ? undefined : isSignFirst ? 'before' : 'after',
    has: (key) => present.has(key),
  };
}
