// URLs by RFC 2396, as Java reads them. The URL class of JavaScript would tidy them, and so give other parts.
import { STRING } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { defineScalar, overload, preparedOverload } from '../define.js';
import { orNull, SPARK, TOTAL } from '../traits.js';
import { javaRegex } from './regex/regex.js';
import { remembering } from './support.js';

const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/s;
const FORBIDDEN = /["<>\\^`{|}\p{Cc}\p{Z}]|%(?![\da-fA-F]{2})/u;
const SERVER = /^(?:([^@[\]]*)@)?(\[[\da-fA-F:.]*:[\da-fA-F:.]*(?:%[\w.]+)?\]|[a-zA-Z\d.-]+)(?::\d*)?$/;

type UrlParts = Readonly<Record<string, string | undefined>>;

function isHost(host: string): boolean {
  if (host.startsWith('[')) return true;
  if (/^\d+(\.\d+){3}$/.test(host)) return host.split('.').every((part) => Number(part) <= 255);
  const labels = host.replace(/\.$/, '').split('.');
  return (
    labels.every((label) => /^(?!-).+(?<!-)$/.test(label)) &&
    (labels.length === 1 || !/^\d/.test(labels[labels.length - 1]))
  );
}

function partsOf(url: string): UrlParts | undefined {
  const found = FORBIDDEN.test(url) ? null : PARTS.exec(url);
  if (!found) return undefined;
  const [, PROTOCOL, authority, PATH, QUERY, REF] = found;
  if (PROTOCOL !== undefined && !/^[a-zA-Z][a-zA-Z\d+.-]*$/.test(PROTOCOL)) return undefined;
  // Like mailto:someone, it has no parts of its own.
  if (PROTOCOL !== undefined && authority === undefined && !PATH.startsWith('/')) {
    return PATH === '' && QUERY === undefined ? undefined : { PROTOCOL, REF };
  }
  if (/[[\]]/.test(PATH) || (authority === '' && PATH === '' && QUERY === undefined && REF === undefined)) {
    return undefined;
  }
  const parts = {
    PROTOCOL,
    AUTHORITY: authority || undefined,
    PATH,
    QUERY,
    REF,
    FILE: QUERY === undefined ? PATH : `${PATH}?${QUERY}`,
  };
  const [, USERINFO, HOST] = SERVER.exec(authority ?? '') ?? [];
  if (HOST !== undefined && isHost(HOST)) return { ...parts, USERINFO, HOST };
  return /[[\]]/.test(authority ?? '') ? undefined : parts;
}

function prepareParseUrl(): (url: string, part: string, key?: string) => string | null {
  // Spark puts the key into a regular expression as it is.
  const finderOf = remembering((key) => javaRegex(`(&|^)${key}=([^&]*)`));
  return (url, part, key) => {
    if (key !== undefined && part !== 'QUERY') return null;
    const parts = partsOf(url);
    if (!parts) {
      throw new SqlError(SqlState.invalidTextRepresentation, `the URL is invalid: ${url}`, {
        hint: 'try_parse_url gives NULL instead.',
      });
    }
    const text = Object.hasOwn(parts, part) ? parts[part] : undefined;
    return (key === undefined || text === undefined ? text : finderOf(key).find(text)?.groups[2]) ?? null;
  };
}

function encodeForm(text: string): string {
  const escapeMark = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text)
    .replace(/[!'()~]/g, escapeMark)
    .replaceAll('%20', '+');
}

function decodeForm(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) {
    throw new SqlError(SqlState.invalidUrlEncodingInSpark, `the text cannot be decoded as a URL: ${text}`);
  }
  return text
    .replaceAll('+', ' ')
    .replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

const parseUrl = preparedOverload([STRING, STRING, STRING], STRING, prepareParseUrl, { optional: 1, unbounded: true });
const urlDecode = overload([STRING], STRING, decodeForm);

export const urlFunctions = [
  defineScalar({
    name: 'parse_url',
    ...SPARK,
    doc: 'A part of a URL: PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF. After QUERY, a third argument names one parameter.',
    overloads: [parseUrl],
    examples: [
      {
        sql: "parse_url('https://example.org/a?n=1', 'HOST'), parse_url('/a?n=1', 'QUERY', 'n')",
        result: 'example.org | 1',
      },
    ],
  }),
  defineScalar({
    name: 'try_parse_url',
    ...SPARK,
    doc: 'Like parse_url, but NULL for a URL that is not valid.',
    overloads: [orNull(parseUrl)],
    examples: [{ sql: "try_parse_url('a b', 'PATH')", result: 'NULL' }],
  }),
  defineScalar({
    name: 'url_encode',
    ...SPARK,
    doc: 'A string as a web form sends it.',
    overloads: [overload([STRING], STRING, encodeForm, TOTAL)],
    examples: [{ sql: "url_encode('a b/é')", result: 'a+b%2F%C3%A9' }],
  }),
  defineScalar({
    name: 'url_decode',
    ...SPARK,
    doc: 'The reverse of url_encode.',
    overloads: [urlDecode],
    examples: [{ sql: "url_decode('a+b%2F%C3%A9')", result: 'a b/é' }],
  }),
  defineScalar({
    name: 'try_url_decode',
    ...SPARK,
    doc: 'Like url_decode, but NULL for a malformed escape.',
    overloads: [orNull(urlDecode)],
    examples: [{ sql: "try_url_decode('100%')", result: 'NULL' }],
  }),
];
