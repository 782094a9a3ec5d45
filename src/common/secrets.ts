// Keeps credentials out of whatever is shown: plans, catalogs, errors, logs and the text of running statements.
import { SqlError, SqlState } from './errors.js';

export const REDACTED = '********';

/** `${env:NAME}` stands for a variable of the server's environment, and is no secret itself. */
export const ENVIRONMENT_REFERENCE = /\$\{env:([A-Za-z_]\w*)\}/g;

const SECRET_WORD =
  '(?:password|passwd|pwd|secret|token|credentials?|signature|(?:access|account|api|private)[._-]?key)';
/** The length is bounded so that a long word costs linear time. */
const SECRET_KEY = String.raw`[\w.-]{0,64}?${SECRET_WORD}(?:[._-]?key)?`;
const WHOLE_SECRET_KEY = new RegExp(`^${SECRET_KEY}$`, 'i');
const MENTIONS_SECRET = new RegExp(`${SECRET_WORD}|://`, 'i');

/** A key, bare or quoted, up to the SQL string that follows it. */
const KEY_BEFORE_STRING = new RegExp(
  String.raw`(?:(?<![\w.'"\`-])${SECRET_KEY}\b|(?<=[(,]\s{0,64})(['"\`])${SECRET_KEY}\1)\s*(?:=\s*)?` +
    String.raw`(?=(?:[ern]|u&)?['"]|\$\w*\$|--|/\*)`,
  'gi',
);
/** A bare word or number as the value of an option. */
const KEY_AND_WORD = new RegExp(String.raw`([(,]\s{0,64}(['"\`]?)${SECRET_KEY}\2\s+)[\w.+-]+(?=\s*(?:[,)]|$))`, 'gi');
const PLAIN_STRING = /^(?:'[^'\\]*'|"[^"\\]*")(?!\s*(?:['"]|--|\/\*))/;
/** As in a URL's query or a connection string. A quote ends the value only where a SQL string could end. */
const KEY_AND_VALUE = new RegExp(
  String.raw`((?:(?<![\w.-])${SECRET_KEY}|(?<=[?&])sig)\s*=\s*)((?:\{[^}]{0,1024}\}|''[^']+''|\\.|[^\s&;'"])(?:\\.|[^\s&;'"]|['"]+(?![\s,)'"]|$))*)`,
  'gi',
);
/** The last @ ends the password, which people often leave unescaped. */
const URL_PASSWORD = /(:\/\/[^\s:/?#'"]{0,256}:)(\S{1,1024})(?=@)/g;

const isReference = (value: string): boolean => /^(['"]?)\$\{env:\w+\}\1$/.test(value);
const mask = (value: string): string => (isReference(value) ? value : REDACTED);

export const isSecretKey = (key: string): boolean => WHOLE_SECRET_KEY.test(key);

/** Masks the credentials in any text: a URL, a connection string, a message, or SQL that need not even parse. */
export function redact(text: string): string {
  return redactStrings(text)
    .replace(KEY_AND_WORD, `$1${REDACTED}`)
    .replace(KEY_AND_VALUE, (_, key: string, value: string) => key + mask(value))
    .replace(URL_PASSWORD, (_, user: string, password: string) => user + mask(password));
}

/** In SQL with a syntax error, a credential may not be where it belongs, so all that follows a hint of one is left out. */
export function redactMalformed(text: string): string {
  const hint = MENTIONS_SECRET.exec(text);
  return redact(hint ? `${text.slice(0, hint.index + hint[0].length)} ...` : text);
}

/** For plans and definitions, where only a URL can hold a credential and `token = 'a'` is a condition. */
export function redactUrls(text: string): string {
  return text.replace(/(?::\/\/|\bjdbc:)\S+/g, redact);
}

export function redactOptions(options: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, isSecretKey(key) ? mask(value) : redact(value)]),
  );
}

/** An error about the SQL `text`. The token that a syntax error quotes could be a credential whose key is far off. */
export function redactError(error: SqlError, text = ''): SqlError {
  const { code, message, details } = error;
  const isRisky = code === SqlState.syntaxError && MENTIONS_SECRET.test(text);
  const shown = isRisky ? message.replace(/ at or near ".*/s, '') : message;
  const redacted = new SqlError(code, redact(shown), {
    ...details,
    detail: details.detail && redact(details.detail),
    hint: details.hint && redact(details.hint),
  });
  redacted.stack = error.stack && redact(error.stack);
  return redacted;
}

/** Only a lexer that knows the dialect could tell where a string that is not plain ends, so all the rest is left out. */
function redactStrings(text: string): string {
  let shown = '';
  let from = 0;
  for (const match of text.matchAll(KEY_BEFORE_STRING)) {
    const start = match.index + match[0].length;
    if (start < from) continue;
    const [literal] = PLAIN_STRING.exec(text.slice(start)) ?? [];
    shown += text.slice(from, start);
    if (literal === undefined) return `${shown}'${REDACTED}' ...`;
    shown += isReference(literal) ? literal : `'${REDACTED}'`;
    from = start + literal.length;
  }
  return shown + text.slice(from);
}
