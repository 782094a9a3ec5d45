// SQLite lets any column hold any value. A column gets the type that it declares only if its values bear that out.
import { parserOf } from '../../../columnar/text/parse.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalType,
  MAX_PRECISION,
  STRING,
} from '../../../columnar/types.js';
import type { Value } from '../../../columnar/values.js';
import { wide } from '../../../columnar/wide.js';
import { SqlError } from '../../../common/errors.js';
import { misfit, shorten } from '../../text/errors.js';
import { type Kind, kindOfIsoText, kindOfType, mergeKinds, typeOfKind } from '../../text/kinds.js';
import type { Stored } from './database.js';

type Present = Exclude<Stored, null>;
export type Converter = (stored: Present) => Value;

export function hasTextAffinity(declared: string): boolean {
  return !/INT/i.test(declared) && /CHAR|CLOB|TEXT/i.test(declared);
}

export function columnTypeOf(declared: string, sample: readonly Present[], timeZone: string): DataType {
  const holdsAll = (type: DataType): boolean => {
    try {
      sample.forEach(converterOf(type, timeZone, true));
      return true;
    } catch (error) {
      if (error instanceof SqlError) return false;
      throw error;
    }
  };
  const stated = statedTypes(declared).find(holdsAll);
  if (stated) return stated;
  if (sample.some((stored) => stored instanceof Uint8Array)) return BINARY;
  const kind = sample.map(kindOfStored).reduce(mergeKinds, 'none');
  return kind === 'none' ? STRING : typeOfKind(kind);
}

/** What a declared type may stand for, best first. After the first three, these are SQLite's rules of affinity. */
function statedTypes(declared: string): DataType[] {
  const [, precision, scale = '0'] = /^(?:DECIMAL|NUMERIC)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/i.exec(declared) ?? [];
  if (Number(precision) >= Math.max(1, Number(scale)) && Number(precision) <= MAX_PRECISION) {
    return [decimalType(Number(precision), Number(scale))];
  }
  if (/^BOOL/i.test(declared)) return [BOOLEAN];
  if (/^(DATE|TIMESTAMP)/i.test(declared)) {
    const kinds: Kind[] = ['date', 'timestamp', 'timestamptz'];
    return kinds.slice(/^DATE$/i.test(declared) ? 0 : 1).map(typeOfKind);
  }
  if (/INT/i.test(declared)) return [BIGINT];
  if (hasTextAffinity(declared)) return [STRING];
  if (/BLOB/i.test(declared)) return [BINARY];
  return /REAL|FLOA|DOUB|NUMERIC|DECIMAL/i.test(declared) ? [DOUBLE] : [];
}

function kindOfStored(stored: Present): Kind {
  if (typeof stored === 'bigint') return typeof wide(stored) === 'number' ? 'safeInteger' : 'bigint';
  if (typeof stored === 'number') return Number.isFinite(stored) ? 'double' : 'nonFinite';
  return 'text';
}

/** With an inferred type, it throws rather than change a value. With a user's, it reads the value's text. */
export function converterOf(type: DataType, timeZone: string, isInferred: boolean): Converter {
  const parse = parserOf(type, timeZone);
  const isLossless = isInferred ? losslessTest(type) : () => true;
  const general: Converter = (stored) => {
    if (stored instanceof Uint8Array) throw misfit('a BLOB', type);
    if (!isLossless(stored)) throw misfit(typeof stored === 'string' ? `"${shorten(stored)}"` : String(stored), type);
    return parse(String(stored));
  };
  switch (type.kind) {
    case 'bigint':
      return (stored) => (typeof stored === 'bigint' ? wide(stored) : general(stored));
    case 'double':
      return (stored) => (typeof stored === 'number' ? stored : general(stored));
    case 'string':
      return (stored) => general(typeof stored === 'number' ? textOfReal(stored) : stored);
    case 'binary':
      return (stored) => (stored instanceof Uint8Array ? stored : Buffer.from(String(stored)));
    default:
      return general;
  }
}

function losslessTest(type: DataType): (stored: bigint | number | string) => boolean {
  const widest = kindOfType(type);
  switch (type.kind) {
    case 'string':
      return () => true;
    case 'boolean':
      return (stored) => stored === 0n || stored === 1n;
    case 'tinyint':
    case 'smallint':
    case 'int':
      return (stored) => typeof stored === 'bigint';
    case 'decimal':
      return (stored) => typeof stored === 'bigint' || (typeof stored === 'number' && hasScale(stored, type.scale));
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return (stored) => typeof stored === 'string' && mergeKinds(widest, kindOfIsoText(stored)) === widest;
    default:
      return (stored) => mergeKinds(widest, kindOfStored(stored)) === widest;
  }
}

function hasScale(value: number, scale: number): boolean {
  return Number(value.toFixed(scale)) === value;
}

/** SQLite writes a whole REAL with a point. */
function textOfReal(value: number): string {
  return Number.isSafeInteger(value) ? `${value}.0` : String(value);
}
