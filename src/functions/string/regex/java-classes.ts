// The named sets of characters in Java's regular expressions.
import { unsupported } from '../../../common/errors.js';

const UNICODE_WORD = '[\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}]';

/** By name: what it means by default, and under (?U). */
const POSIX_CLASSES: ReadonlyMap<string, readonly [ascii: string, unicode: string]> = new Map([
  ['Lower', ['[a-z]', '[\\p{Lowercase}]']],
  ['Upper', ['[A-Z]', '[\\p{Uppercase}]']],
  ['ASCII', ['[\\0-\\x7f]', '[\\0-\\x7f]']],
  ['Alpha', ['[a-zA-Z]', '[\\p{Alphabetic}]']],
  ['Digit', ['[0-9]', '[\\p{Nd}]']],
  ['Alnum', ['[a-zA-Z0-9]', '[\\p{Alphabetic}\\p{Nd}]']],
  ['Punct', ['[!-\\/:-@\\[-`\\{-~]', '[\\p{P}]']],
  ['Graph', ['[!-~]', '[^\\p{White_Space}\\p{Cc}\\p{Cs}\\p{Cn}]']],
  ['Print', ['[ -~]', '[^\\p{Zl}\\p{Zp}\\p{Cc}\\p{Cs}\\p{Cn}]']],
  ['Blank', ['[\\t ]', '[\\t\\p{Zs}]']],
  ['Cntrl', ['[\\0-\\x1f\\x7f]', '[\\p{Cc}]']],
  ['XDigit', ['[0-9a-fA-F]', '[\\p{Nd}\\p{Hex_Digit}]']],
  ['Space', ['[\\t-\\r ]', '[\\p{White_Space}]']],
]);

export const VERTICAL_SPACE = '[\\n-\\r\\x85\\u2028\\u2029]';

/** \d, \s, \w, \h or \v */
export function shorthandSet(letter: string, isUnicode: boolean): string {
  if (letter === 'w') return isUnicode ? UNICODE_WORD : '[a-zA-Z0-9_]';
  if (letter === 'h') return '[\\t\\p{Zs}\\u180e]';
  if (letter === 'v') return VERTICAL_SPACE;
  return propertySet(letter === 'd' ? 'Digit' : 'Space', isUnicode, false);
}

function isKnownToJavaScript(property: string): boolean {
  try {
    return /^[\w=]+$/.test(property) && new RegExp(`\\p{${property}}`, 'u').unicode;
  } catch {
    return false;
  }
}

/** \p{name} */
export function propertySet(name: string, isUnicode: boolean, ignoresCase: boolean): string {
  const posix = POSIX_CLASSES.get(name);
  if (ignoresCase && (name === 'Lower' || name === 'Upper')) return isUnicode ? '[\\p{Cased}]' : '[a-zA-Z]';
  if (posix) return posix[Number(isUnicode)];
  const bare = name.replace(/^(Is|gc=|general_category=|sc=|script=)/, '');
  if (POSIX_CLASSES.has(bare)) return propertySet(bare, true, ignoresCase);
  if (ignoresCase && /^L[lut]$/.test(bare)) return '[\\p{LC}]';
  if (ignoresCase && /^(Lower|Upper)case$/.test(bare)) return '[\\p{Cased}]';
  const capitalized = bare.toLowerCase().replace(/(?<=^|_)./g, (letter) => letter.toUpperCase());
  const candidates = bare === name && name.length > 2 ? [] : [bare, capitalized, `Script=${capitalized}`];
  const property = candidates.find(isKnownToJavaScript);
  if (property === undefined) throw unsupported(`the character property \\p{${name}}`);
  return `[\\p{${property}}]`;
}
