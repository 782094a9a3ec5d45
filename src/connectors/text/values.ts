// The general way from a text to a value, for all that the kernels leave.
import { type Parser, parserOf } from '../../columnar/text/parse.js';
import { MICROS_PER_DAY } from '../../columnar/time/micros.js';
import { compileSparkPattern } from '../../columnar/time/pattern.js';
import { zoneOf } from '../../columnar/time/zone.js';
import { type DataType, isDated, isFloating, isNumber } from '../../columnar/types.js';
import { SqlError, SqlState } from '../../common/errors.js';
import { misfit, shorten } from './errors.js';
import { type Kind, kindOfType, mergeKinds } from './kinds.js';
import type { TextSettings } from './settings.js';
import { plainDate, plainNumber } from './spelling.js';

const DAY_OR_MONTH_FIRST = /^\s*\d{1,2}[-/.]\d{1,2}[-/.]\d/;

export function textParser(type: DataType, settings: TextSettings): Parser {
  const parse = parserOf(type, settings.timeZone);
  if (isDated(type)) return temporalParser(type, settings, parse);
  if (!isNumber(type)) return parse;
  return (text) => {
    const special = isFloating(type) ? settings.specialNumbers.get(text) : undefined;
    return special ?? parse(plainNumber(text, settings.spelling));
  };
}

function temporalParser(type: DataType, settings: TextSettings, parse: Parser): Parser {
  const { dateFormat, timestampFormat, timestampNtzFormat } = settings;
  const option = type.kind === 'date' ? 'dateFormat' : 'timestampFormat';
  const own = type.kind === 'date' ? [dateFormat] : [timestampFormat, timestampNtzFormat];
  const patterns = [...new Set([...own, dateFormat])].filter((pattern) => pattern !== undefined);
  const formats = patterns.map((pattern) => compileSparkPattern(pattern));
  const zone = type.kind === 'timestamptz' ? zoneOf(settings.timeZone) : undefined;
  const required = own.find((pattern) => pattern !== undefined);
  return (text) => {
    for (const format of formats) {
      const micros = format.parse(text, zone);
      if (micros !== undefined) return type.kind === 'date' ? Math.floor(Number(micros) / MICROS_PER_DAY) : micros;
    }
    if (required) throw new SqlError(SqlState.invalidDatetimeFormat, `"${text}" does not match "${required}"`);
    const plain = plainDate(text, settings.spelling);
    if (!DAY_OR_MONTH_FIRST.test(plain)) return parse(plain);
    throw new SqlError(SqlState.invalidDatetimeFormat, `the order of day and month in "${text}" is not known`, {
      hint: `Set ${option}, as in OPTIONS (${option} 'dd/MM/yyyy${type.kind === 'date' ? '' : ' HH:mm:ss'}').`,
    });
  };
}

/** Refuses what the type's own parser would take with a loss, such as a leading zero or a twentieth digit. */
export function inferredParser(type: DataType, settings: TextSettings, classify: (text: string) => Kind): Parser {
  const parse = textParser(type, settings);
  const widest = kindOfType(type);
  return (text) => {
    if (mergeKinds(widest, classify(text)) !== widest) throw misfit(`"${shorten(text)}"`, type);
    return parse(text);
  };
}
