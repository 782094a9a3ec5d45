// JSON as Spark reads it, which is looser than the standard, and as it copies it.
import { formatJavaDouble } from '../../../columnar/text/number.js';
import { elementsOf, kindOf, membersOf, unquote } from '../parts.js';

export const SYNTAX_OPTIONS = [
  'allowSingleQuotes',
  'allowUnquotedFieldNames',
  'allowComments',
  'allowNumericLeadingZeros',
  'allowNonNumericNumbers',
] as const;
export type Syntax = Partial<Record<(typeof SYNTAX_OPTIONS)[number] | 'allowUnquotedControlChars', boolean>>;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[\w$.+-]+|[^ \t\r\n]/g;
const NON_NUMERIC = /^(NaN|[+-]?(Infinity|INF))$/;

function isValid(json: string): boolean {
  try {
    JSON.parse(json);
    return true;
  } catch {
    return false;
  }
}

function strictString(token: string, syntax: Syntax): string {
  let text = token;
  if (token[0] === "'" && token.length > 1 && syntax.allowSingleQuotes) {
    const requoted = (part: string): string => (part === '"' ? '\\"' : part === "\\'" ? "'" : part);
    text = `"${token.slice(1, -1).replace(/\\.|"/g, requoted)}"`;
  }
  return syntax.allowUnquotedControlChars
    ? text.replace(/[^ -\uffff]/g, (char) => JSON.stringify(char).slice(1, -1))
    : text;
}

function strictToken(token: string, next: string | undefined, syntax: Syntax): string {
  if (token[0] === '"' || token[0] === "'") return strictString(token, syntax);
  if (next === ':') return syntax.allowUnquotedFieldNames && /^[\w$]/.test(token) ? `"${token}"` : token;
  if (syntax.allowNonNumericNumbers && NON_NUMERIC.test(token)) return `"${token}"`;
  return syntax.allowNumericLeadingZeros ? token.replace(/^(-?)0+(?=\d)/, '$1') : token;
}

/** The first value in the text as standard JSON, or undefined if it is malformed. What follows it is not read. */
export function strictJson(text: string, syntax: Syntax): string | undefined {
  if (isValid(text)) return text.trim();
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !(syntax.allowComments && /^\/[/*]/.test(token)));
  let json = '';
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    json += `${strictToken(token, tokens[at + 1], syntax)} `;
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if (depth <= 0) break;
  }
  return isValid(json) ? json.trim() : undefined;
}

export const isInteger = (json: string): boolean => /^-?\d+$/.test(json);

/** Without white space, and with each fraction as a double. */
export function compact(json: string): string {
  const members = membersOf(json)?.map(([key, value]) => `${JSON.stringify(key)}:${compact(value)}`);
  if (members) return `{${members}}`;
  const elements = elementsOf(json);
  if (elements) return `[${elements.map(compact)}]`;
  if (kindOf(json) === 'string') return JSON.stringify(unquote(json));
  return kindOf(json) === 'number' && !isInteger(json) ? formatJavaDouble(Number(json)) : json;
}

/** A string without its quotes, or else compact JSON. */
export const plainText = (json: string): string => (json[0] === '"' ? unquote(json) : compact(json));
