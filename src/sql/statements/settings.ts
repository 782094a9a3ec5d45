// SET, RESET and USE.
import { parseLiteral } from '../parser/literals.js';
import { isLabel, parseIdentifier } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command } from '../syntax/index.js';
import { parseDottedKey, parseOptionValue } from './options.js';
import { parseTransactionModes } from './transactions.js';

/** The standard's phrases for settings. In SET, their value follows without TO. */
const PHRASES: readonly (readonly [words: readonly string[], name: string])[] = [
  [['time', 'zone'], 'timezone'],
  [['session', 'authorization'], 'session_authorization'],
  [['transaction', 'isolation', 'level'], 'transaction_isolation'],
  [['names'], 'client_encoding'],
  [['schema'], 'search_path'],
  [['role'], 'role'],
];

function acceptPhrase(p: Parser): string | undefined {
  if (p.peek(1).key === '.') return undefined;
  return PHRASES.find(([words]) => p.accept(...words))?.[1];
}

export function parseSettingName(p: Parser): string {
  return acceptPhrase(p) ?? parseDottedKey(p).toLowerCase();
}

export function parseSet(p: Parser, position: number): Command {
  if (p.atEnd || p.accept('-', 'v')) return { kind: 'ShowSetting', asPairs: true, position };
  const session = p.accept('session', 'characteristics', 'as');
  const hasScope = isLabel(p, p.peek(1)) && !p.at('session', 'authorization');
  const local = hasScope && p.acceptOneOf('session', 'local') === 'local';
  if (session || p.at('transaction')) {
    p.expect('transaction');
    if (p.at('snapshot')) throw p.unsupported('SET TRANSACTION SNAPSHOT');
    if (p.atEnd) throw p.unexpected();
    return { kind: 'SetTransaction', modes: parseTransactionModes(p), session, position };
  }
  if (p.atOneOf('constraints', 'catalog', 'var', 'variable') && isLabel(p, p.peek(1)) && p.peek(1).key !== 'to') {
    throw p.unsupported(`SET ${p.token.key.toUpperCase()}`);
  }

  const phrase = acceptPhrase(p);
  const name = phrase ?? parseSettingName(p);
  if (!phrase && p.atEnd) return { kind: 'ShowSetting', name, asPairs: true, position };
  p.refuse('from current');
  const assignment = phrase ? p.acceptOneOf('to', '=') : p.expectOneOf('to', '=');
  const isDefault = p.peek(1).kind === 'end' && (p.accept('default') || (phrase === 'timezone' && p.accept('local')));
  if (isDefault) return { kind: 'SetSetting', name, local, position };
  if (name === 'timezone' && p.at('interval')) {
    return { kind: 'SetSetting', name, values: [parseZoneInterval(p)], local, position };
  }
  const values = assignment === '=' && !atValueList(p) ? [parseRawValue(p)] : p.list(() => parseOptionValue(p));
  return { kind: 'SetSetting', name, values, local, position };
}

/** Whether the rest is single tokens between commas, as PostgreSQL wants. */
function atValueList(p: Parser): boolean {
  for (let ahead = 0; ; ahead += 2) {
    if (['-', '+'].includes(p.peek(ahead).key) && p.peek(ahead + 1).kind === 'number') ahead++;
    if (!['word', 'string', 'quotedName', 'number'].includes(p.peek(ahead).kind)) return false;
    const after = p.peek(ahead + 1);
    if (after.key !== ',') return after.kind === 'end';
  }
}

/** Spark takes whatever follows the equals sign: SET spark.sql.session.timeZone = Europe/Paris. */
function parseRawValue(p: Parser): string {
  const { position } = p;
  if (p.atEnd) throw p.unexpected();
  while (!p.atEnd) p.next();
  return p.textFrom(position);
}

/** Gives the hours east of Greenwich, which is what a plain number after SET TIME ZONE means. */
function parseZoneInterval(p: Parser): string {
  const { position } = p;
  const interval = parseLiteral(p);
  if (interval?.kind !== 'Interval') throw p.unexpected();
  const parts = /^([+-]?)(\d+)(?::(\d\d)(?::00)?)?$/.exec(interval.value.trim());
  const isInHours = interval.units ? interval.units.from === 'hour' : parts?.[3] !== undefined;
  if (!parts || !isInHours) throw p.unsupported('a time zone interval other than hours and minutes', position);
  const minutes = interval.units?.to === 'hour' ? 0 : Number(parts[3] ?? 0);
  const hours = Number(parts[2]) + minutes / 60;
  return String(parts[1] === '-' ? -hours : hours);
}

export function parseReset(p: Parser, position: number): Command {
  return { kind: 'ResetSetting', name: p.atEnd || p.accept('all') ? undefined : parseSettingName(p), position };
}

export function parseUse(p: Parser, position: number): Command {
  if (isLabel(p, p.peek(1))) p.expectOneOf('schema', 'database', 'namespace');
  const { name } = parseIdentifier(p);
  if (p.at('.')) throw p.unsupported('USE with a catalog');
  return { kind: 'SetSetting', name: 'search_path', values: [name], local: false, position };
}
