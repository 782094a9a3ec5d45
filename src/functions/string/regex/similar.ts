import { SqlError, SqlState } from '../../../common/errors.js';
import { checkEscape } from '../like-pattern.js';

const OUTSIDE_BRACKETS: Readonly<Record<string, string>> = {
  '%': '.*',
  _: '.',
  '(': '(?:',
  '\\': '\\\\',
  '.': '\\.',
  '^': '\\^',
  $: '\\$',
};

/** What each escaped double quote becomes: the part before the first is made short, and the part between them long. */
const SEPARATORS = ['){1,1}?(', '){1,1}(?:'];

/** The regular expression, in PostgreSQL's syntax, that a SIMILAR TO pattern stands for. */
export function similarToRegex(pattern: string, escaper = '\\'): string {
  checkEscape(escaper, 'postgres');
  let regex = '';
  let separatorCount = 0;
  let bracketDepth = 0;
  let isEscaped = false;
  for (const letter of pattern) {
    if (isEscaped) {
      regex += letter === '"' && bracketDepth === 0 ? separator(separatorCount++) : `\\${letter}`;
      isEscaped = false;
    } else if (letter === escaper) {
      isEscaped = true;
    } else if (bracketDepth > 0) {
      // A bracket that comes first in a set is a member of it.
      if (letter === ']' && !(bracketDepth === 1 && /(?<!\\)\[\^?$/.test(regex))) bracketDepth--;
      if (letter === '[') bracketDepth++;
      regex += letter === '\\' ? '\\\\' : letter;
    } else {
      if (letter === '[') bracketDepth = 1;
      regex += OUTSIDE_BRACKETS[letter] ?? letter;
    }
  }
  return `^(?:${regex})$`;
}

function separator(index: number): string {
  if (index < SEPARATORS.length) return SEPARATORS[index];
  const message = 'SQL regular expression may not contain more than two escape-double-quote separators';
  throw new SqlError(SqlState.invalidUseOfEscapeCharacter, message);
}
