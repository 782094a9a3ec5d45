// Reads the values of settings.
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';

/** Checks a value, and gives it in the form that SHOW prints. */
export type Parse = (value: string, name: string, dialect?: Dialect) => string;

function invalid(name: string, value: string, hint: string): SqlError {
  return new SqlError(SqlState.invalidParameterValue, `invalid value for parameter "${name}": "${value}"`, { hint });
}

const refused = (name: string, value: string, honoured: string): SqlError =>
  unsupported(`${name} = "${value}"`, { hint: `It is always "${honoured}".` });

export function oneOf(...choices: string[]): Parse {
  return (value, name) => {
    if (choices.includes(value.toLowerCase())) return value.toLowerCase();
    throw invalid(name, value, `Available values: ${choices.join(', ')}.`);
  };
}

/** A setting that PostgreSQL or Spark has, of which one value is honoured. */
export function only(honoured: string, parse: Parse = (value) => value.toLowerCase()): Parse {
  return (value, name) => {
    if (parse(value, name) === honoured) return honoured;
    throw refused(name, value, honoured);
  };
}

export const boolean: Parse = (value, name) => {
  if (/^(on|t|true|y|yes|1)$/i.test(value)) return 'on';
  if (/^(off?|f|false|n|no|0)$/i.test(value)) return 'off';
  throw invalid(name, value, 'It takes on or off.');
};

export function integer(min: number, max: number): Parse {
  return (value, name) => {
    if (/^[-+]?\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return String(Number(value));
    throw invalid(name, value, `It takes an integer from ${min} to ${max}.`);
  };
}

const MILLISECONDS: Readonly<Record<string, number>> = { d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000, ms: 1 };
const MAX_MILLISECONDS = 2 ** 31 - 1;

/** NaN if the text is no duration. */
export function millisecondsOf(value: string): number {
  if (value === '0') return 0;
  const [, amount, unit = 'ms'] = /^\s*(\d+(?:\.\d*)?)\s*(d|h|min|s|ms|us)?\s*$/.exec(value) ?? [];
  return Math.round(Number(amount) * (unit === 'us' ? 0.001 : MILLISECONDS[unit]));
}

export const duration: Parse = (value, name) => {
  const total = millisecondsOf(value);
  if (!(total <= MAX_MILLISECONDS)) throw invalid(name, value, 'It takes up to 24 days, in ms, s, min, h or d.');
  const [unit, size] = Object.entries(MILLISECONDS).find(([, size]) => total % size === 0) ?? ['ms', 1];
  return total === 0 ? '0' : `${total / size}${unit}`;
};

/** SQL_ASCII asks for the server's own bytes, which are UTF-8. */
export const encoding: Parse = (value, name) => {
  const plain = value.replace(/[^a-z0-9]/gi, '').toUpperCase();
  if (plain === 'UTF8' || plain === 'UNICODE') return 'UTF8';
  if (plain === 'SQLASCII') return 'SQL_ASCII';
  throw refused(name, value, 'UTF8');
};

export const dateStyle: Parse = (value, name) => {
  if (wordsOf(value).every((word) => /^(iso|mdy|us|noneuro(pean)?)$/i.test(word))) return 'ISO, MDY';
  throw refused(name, value, 'ISO, MDY');
};

export function ruleNames(known: readonly string[]): Parse {
  return (value, name) => {
    const rules = wordsOf(value).map((word) => {
      const rule = ['all', ...known].find((candidate) => candidate.toLowerCase() === word.toLowerCase());
      if (rule === undefined) throw invalid(name, word, `Available values: all, ${known.join(', ')}.`);
      return rule;
    });
    return rules.join(', ');
  };
}

export function wordsOf(value: string): string[] {
  return value.split(/[\s,]+/).filter((word) => word !== '');
}

const NAME = /"((?:[^"]|"")*)"|[^\s,"]+/g;

export const names: Parse = (value, name) => {
  if (/^\s*(n\s*(,\s*n\s*)*)?$/.test(value.replace(NAME, 'n'))) return value;
  throw invalid(name, value, 'It takes names between commas.');
};

export function namesOf(value: string): string[] {
  return [...value.matchAll(NAME)].map(([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.toLowerCase());
}
