// Avro's primitive and logical types.
import { checkedDate, checkedTimestamp } from '../../columnar/time/micros.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  NULL,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { multiplyWide, type Wide } from '../../columnar/wide.js';
import { corrupt } from '../files/errors.js';
import { checkSharedCalendar, dependsOnCalendar, storedInterval, storedIntervalType } from '../files/spark-values.js';
import { signedBigEndian, storedDecimal, storedText, storedTime } from '../files/stored-values.js';
import type { Decoder } from './decoder.js';

export interface AvroType {
  readonly type: DataType;
  /** A string comes as its bytes. */
  read(decoder: Decoder): Value;
  skip(decoder: Decoder): void;
}

/** What a schema says beside a type's name. */
export interface Annotations {
  readonly logicalType?: string;
  readonly precision?: number;
  readonly scale?: number;
  readonly 'spark.sql.catalyst.type'?: string;
}

const scalar = (type: DataType, read: AvroType['read'], skip: AvroType['skip'] = read): AvroType => ({
  type,
  read,
  skip,
});
const skipBytes = (decoder: Decoder): number => decoder.advance(decoder.natural());

export const PRIMITIVES = new Map<string, AvroType>([
  ['null', scalar(NULL, () => null)],
  ['boolean', scalar(BOOLEAN, readBoolean)],
  ['int', scalar(INT, (decoder) => decoder.int())],
  ['long', scalar(BIGINT, (decoder) => decoder.long())],
  ['float', scalar(FLOAT, (decoder) => decoder.float())],
  ['double', scalar(DOUBLE, (decoder) => decoder.double())],
  ['bytes', scalar(BINARY, (decoder) => decoder.bytes(), skipBytes)],
  ['string', scalar(STRING, (decoder) => storedText(decoder.bytes()), skipBytes)],
]);

export function fixedType(size: number): AvroType {
  return scalar(BINARY, (decoder) => decoder.bytes(size));
}

function readBoolean(decoder: Decoder): boolean {
  const byte = decoder.byte();
  if (byte > 1) throw corrupt('a boolean is damaged');
  return byte === 1;
}

/** By name: the type that it annotates, the type that it makes, and how many of the latter's units one is. */
const TEMPORAL_TYPES = new Map<string, readonly [DataType, DataType, number]>([
  ['date', [INT, DATE, 1]],
  ['time-millis', [INT, TIME, 1000]],
  ['time-micros', [BIGINT, TIME, 1]],
  ['timestamp-millis', [BIGINT, TIMESTAMPTZ, 1000]],
  ['timestamp-micros', [BIGINT, TIMESTAMPTZ, 1]],
  ['local-timestamp-millis', [BIGINT, TIMESTAMP, 1000]],
  ['local-timestamp-micros', [BIGINT, TIMESTAMP, 1]],
]);

/** As the specification asks, a logical type that is unknown or does not fit leaves the stored type as it is. */
export function annotated(stored: AvroType, annotations: Annotations, hasLegacyCalendar: boolean): AvroType {
  const { logicalType = '', precision = 0, scale = 0, 'spark.sql.catalyst.type': sparkType } = annotations;
  const interval = storedIntervalType(sparkType, stored.type);
  if (interval)
    return scalar(interval, (decoder) => storedInterval(interval, stored.read(decoder) as Wide), stored.skip);
  const isDecimal = [precision, scale].every(Number.isInteger) && precision > 0 && scale >= 0 && scale <= precision;
  if (logicalType === 'decimal' && stored.type === BINARY && isDecimal) return decimalOf(stored, precision, scale);
  const temporal = TEMPORAL_TYPES.get(logicalType);
  if (temporal?.[0] !== stored.type) return stored;
  const [, type, factor] = temporal;
  const check = type === DATE ? checkedDate : type === TIME ? storedTime : checkedTimestamp;
  const isLegacy = hasLegacyCalendar && dependsOnCalendar(type);
  const read = (decoder: Decoder): Value => {
    const value = multiplyWide(stored.read(decoder) as Wide, factor);
    if (isLegacy) checkSharedCalendar(type, value);
    return check(value as number);
  };
  return scalar(type, read, stored.skip);
}

function decimalOf(stored: AvroType, precision: number, scale: number): AvroType {
  const { type, fromUnscaled } = storedDecimal(precision, scale);
  return scalar(type, (decoder) => fromUnscaled(signedBigEndian(stored.read(decoder) as Uint8Array)), stored.skip);
}
