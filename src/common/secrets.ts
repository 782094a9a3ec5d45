// Keeps credentials out of whatever is shown: plans, catalogs, errors, logs and the text of running statements.
import { SqlError, SqlState } from './errors.js';

const REDACTED = '********';

/** `${env:NAME}` stands for a variable of the server's environment, and is no secret itself. */
export const ENVIRONMENT_REFERENCE = /\$\{env:([A-Za-z_]\w*)\}/g;

const SECRET_WORD =
  '(?:password|passwd|pwd|secret|token|credentials?|signature|(?:access|account|api|private)[._-]?key)';
/** The length is bounded so that a long word costs linear time. */
const SECRET_KEY = String.raw`[\w.-]{0,64}?${SECRET_WORD}(?:[._-]?key)?`;
const WHOLE_SECRET_KEY = new RegExp(`^${SECRET_KEY}$`, 'i');
const MENTIONS_SECRET = new RegExp(`${SECRET_WORD}|identified|://`, 'i');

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

/** A JDBC URL may hold spaces and semicolons. `inside` matches what cannot be the end of the URL. */
const jdbcPatterns = (inside: string): RegExp[] => [
  new RegExp(String.raw`(\bjdbc:\w{1,32}://[^\s:/?@'"]{0,256}:)((?:(?![/?])${inside}){1,1024})(?=@)`, 'gi'),
  new RegExp(`([?&]${SECRET_KEY}=)((?:(?!&)${inside}){1,4096})`, 'gi'),
];
const JDBC_IN_TEXT = jdbcPatterns(String.raw`(?:[^'"\n]|['"](?!\s*(?:[,);]|$)))`);
const JDBC_ALONE = jdbcPatterns('[^]');

const isReference = (value: string): boolean => /^(['"]?)\$\{env:\w+\}\1$/.test(value);
const mask = (value: string): string => (isReference(value) ? value : REDACTED);

const maskAll = (text: string, patterns: readonly RegExp[]): string =>
  patterns.reduce((rest, pattern) => rest.replace(pattern, (_, key: string, value: string) => key + mask(value)), text);

export const isSecretKey = (key: string): boolean => WHOLE_SECRET_KEY.test(key);

/** Masks the credentials in any text: a URL, a connection string, a message, or SQL that need not even parse. */
export function redact(text: string): string {
  const withoutWords = redactStrings(text).replace(KEY_AND_WORD, `$1${REDACTED}`);
  return maskAll(withoutWords, [...JDBC_IN_TEXT, KEY_AND_VALUE, URL_PASSWORD]);
}

/** In SQL that does not parse, a credential may not be where it belongs, so all that follows a hint of one is left out. */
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
    Object.entries(options).map(([key, value]) => [
      key,
      isSecretKey(key) ? mask(value) : redact(maskAll(value, JDBC_ALONE)),
    ]),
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

/** For an error from a source that was given these credentials. Its server may have quoted one, or the request. */
export function withoutSecrets(secrets: readonly string[], error: SqlError): SqlError {
  const spellings = secrets.flatMap((secret) =>
    secret === '' ? [] : [secret, new URLSearchParams({ '': secret }).toString().slice(1)],
  );
  const hide = (text: string): string =>
    redact(spellings.reduce((rest, spelling) => rest.replaceAll(spelling, REDACTED), text));
  const { detail, hint } = error.details;
  const details = { ...error.details, detail: detail && hide(detail), hint: hint && hide(hint) };
  const hidden = new SqlError(error.code, hide(error.message), details);
  hidden.stack = error.stack && hide(error.stack);
  return hidden;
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
