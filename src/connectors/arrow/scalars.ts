// Arrow's types of fixed width.
import { DateUnit, IntervalUnit, Precision } from 'apache-arrow/enum';
import { DataType as Arrow } from 'apache-arrow/type';
import { uint16ToFloat64 } from 'apache-arrow/util/math';
import { checkedDate, checkedTimestamp, floorDivide } from '../../columnar/time/micros.js';
import {
  BIGINT,
  BINARY,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  INT,
  INTERVAL,
  SMALLINT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
} from '../../columnar/types.js';
import type { Value } from '../../columnar/values.js';
import { multiplyWide, type Wide, wide } from '../../columnar/wide.js';
import { unsupported } from '../../common/errors.js';
import { corrupt } from '../files/errors.js';
import { storedDecimal, storedTime } from '../files/stored-values.js';

export interface Scalar<T extends Value = Value> {
  readonly type: DataType;
  readonly width: number;
  read(view: DataView, at: number): T;
}

const MILLIS_PER_DAY = 86_400_000;

/** By width in bits. */
const SIGNED: Readonly<Record<number, Scalar<Wide>>> = {
  8: { type: TINYINT, width: 1, read: (view, at) => view.getInt8(at) },
  16: { type: SMALLINT, width: 2, read: (view, at) => view.getInt16(at, true) },
  32: { type: INT, width: 4, read: (view, at) => view.getInt32(at, true) },
  64: { type: BIGINT, width: 8, read: readInt64 },
};

const UNSIGNED: Readonly<Record<number, Scalar<Wide>>> = {
  8: { type: SMALLINT, width: 1, read: (view, at) => view.getUint8(at) },
  16: { type: INT, width: 2, read: (view, at) => view.getUint16(at, true) },
  32: { type: BIGINT, width: 4, read: (view, at) => view.getUint32(at, true) },
  64: { type: decimalType(20, 0), width: 8, read: (view, at) => wide(view.getBigUint64(at, true)) },
};

export function integerOf(bits: number, isSigned = true): Scalar<Wide> {
  const scalar = (isSigned ? SIGNED : UNSIGNED)[bits];
  if (!scalar) throw corrupt(`an integer cannot have ${bits} bits`);
  return scalar;
}

function readInt64(view: DataView, at: number): Wide {
  const value = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
  return Number.isSafeInteger(value) ? value : view.getBigInt64(at, true);
}

export function scalarOf(arrow: Arrow): Scalar {
  if (Arrow.isInt(arrow)) return integerOf(arrow.bitWidth, arrow.isSigned);
  if (Arrow.isFloat(arrow)) return floatOf(arrow.precision);
  if (Arrow.isDecimal(arrow)) return decimalOf(arrow.bitWidth / 8, arrow.precision, arrow.scale);
  if (Arrow.isFixedSizeBinary(arrow)) {
    const width = arrow.byteWidth;
    return { type: BINARY, width, read: (view, at) => new Uint8Array(view.buffer, view.byteOffset + at, width) };
  }
  if (Arrow.isDate(arrow)) {
    if (arrow.unit === DateUnit.DAY) return derived(DATE, 32, (days) => checkedDate(Number(days)));
    return derived(DATE, 64, (millis) => checkedDate(Number(floorDivide(millis, MILLIS_PER_DAY))));
  }
  if (Arrow.isTime(arrow)) return derived(TIME, arrow.bitWidth, (count) => storedTime(microsOf(count, arrow.unit)));
  if (Arrow.isTimestamp(arrow)) {
    const type = arrow.timezone ? TIMESTAMPTZ : TIMESTAMP;
    return derived(type, 64, (count) => checkedTimestamp(microsOf(count, arrow.unit)));
  }
  if (Arrow.isDuration(arrow)) {
    return derived(INTERVAL, 64, (count) => ({ months: 0, days: 0, micros: microsOf(count, arrow.unit) }));
  }
  if (Arrow.isInterval(arrow)) return intervalOf(arrow.unit);
  throw unsupported(`the type ${arrow}`);
}

function derived(type: DataType, bits: number, convert: (stored: Wide) => Value): Scalar {
  const { width, read } = integerOf(bits);
  return { type, width, read: (view, at) => convert(read(view, at)) };
}

/** The units are seconds, milliseconds, microseconds and nanoseconds, from 0. Nanoseconds are rounded down. */
function microsOf(count: Wide, unit: number): Wide {
  return unit > 2 ? floorDivide(count, 1000) : multiplyWide(count, 1000 ** (2 - unit));
}

function floatOf(precision: Precision): Scalar {
  if (precision === Precision.DOUBLE) return { type: DOUBLE, width: 8, read: (view, at) => view.getFloat64(at, true) };
  if (precision === Precision.SINGLE) return { type: FLOAT, width: 4, read: (view, at) => view.getFloat32(at, true) };
  return { type: FLOAT, width: 2, read: (view, at) => uint16ToFloat64(view.getUint16(at, true)) };
}

function decimalOf(width: number, precision: number, scale: number): Scalar {
  if (![4, 8, 16, 32].includes(width) || precision < 1 || precision > 76) throw corrupt('a decimal type is damaged');
  if (scale < 0 || scale > precision) throw unsupported(`the type decimal(${precision},${scale})`);
  const { type, fromUnscaled } = storedDecimal(precision, scale);
  const read = (view: DataView, at: number): Value => {
    let value: Wide = view.getInt32(at + width - 4, true);
    for (let word = at + width - 8; word >= at; word -= 4) {
      const low = view.getUint32(word, true);
      value =
        typeof value === 'number' && Math.abs(value) < 2 ** 20
          ? value * 2 ** 32 + low
          : wide((BigInt(value) << 32n) + BigInt(low));
    }
    return fromUnscaled(value);
  };
  return { type, width, read };
}

function intervalOf(unit: IntervalUnit): Scalar {
  if (unit === IntervalUnit.YEAR_MONTH) {
    return derived(INTERVAL, 32, (months) => ({ months: Number(months), days: 0, micros: 0 }));
  }
  if (unit === IntervalUnit.DAY_TIME) {
    return {
      type: INTERVAL,
      width: 8,
      read: (view, at) => ({ months: 0, days: view.getInt32(at, true), micros: 1000 * view.getInt32(at + 4, true) }),
    };
  }
  return {
    type: INTERVAL,
    width: 16,
    read: (view, at) => ({
      months: view.getInt32(at, true),
      days: view.getInt32(at + 4, true),
      micros: floorDivide(readInt64(view, at + 8), 1000),
    }),
  };
}
