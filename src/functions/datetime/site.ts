// What the functions of this family settle once for each call site.
import { dateOf, timestampOf } from '../../columnar/time/micros.js';
import {
  findSparkZone,
  findZoneOrAbbreviation,
  UTC,
  unknownZone,
  type Zone,
  zoneOf,
} from '../../columnar/time/zone.js';
import type { Wide } from '../../columnar/wide.js';
import { invalidParameter, SqlError, SqlState } from '../../common/errors.js';
import type { CallSite } from '../define.js';
import { type Argument, anyOf } from '../signature.js';

export const ANY_TIMESTAMP = anyOf('timestamptz', 'timestamp');
/** A plain INT parameter would let Spark's rules drop a fraction. */
export const WHOLE_DAYS = anyOf('int');
export const ANY_DATETIME = anyOf('timestamptz', 'timestamp', 'date');

export const sessionZone = ({ context }: CallSite): Zone => zoneOf(context.timeZone);

/** The zone whose clocks show an argument. A timestamp is its own reading, like an instant in UTC. */
export function zoneOfArgument(site: CallSite, index: number): Zone {
  return site.args[index].type.kind === 'timestamptz' ? sessionZone(site) : UTC;
}

/** Gives the wall-clock reading of a date, time or timestamp argument. A time is on 1970-01-01. */
export function wallReader(site: CallSite, index: number): (value: Wide) => Wide {
  if (site.args[index].type.kind === 'date') return (days) => timestampOf(days as number, 0);
  const zone = zoneOfArgument(site, index);
  return zone === UTC ? (wall) => wall : (instant) => zone.toWall(instant);
}

/** Gives the day of a date or timestamp argument. */
export function dayReader(site: CallSite, index: number): (value: Wide) => number {
  if (site.args[index].type.kind === 'date') return (days) => days as number;
  const wallOf = wallReader(site, index);
  return (value) => dateOf(wallOf(value));
}

/** Compiles an argument that names a unit, a pattern or a zone: once if it is constant, or else when it changes. */
export function compiledArgument<Compiled>(
  site: CallSite,
  index: number,
  compile: (text: string) => Compiled,
): (text: string) => Compiled {
  const constant = site.args[index]?.constant;
  if (typeof constant === 'string') {
    const compiled = compile(constant);
    return () => compiled;
  }
  let last: { text: string; compiled: Compiled } | undefined;
  return (text) => {
    if (last?.text !== text) last = { text, compiled: compile(text) };
    return last.compiled;
  };
}

/** A bad constant unit fails before the first row, so no row can. */
export function hasConstantUnit([unit, , zone]: readonly Argument[]): boolean {
  return unit.constant !== undefined && zone === undefined;
}

export function postgresZoneNamed(name: string): Zone {
  return findZoneOrAbbreviation(name) ?? unknownZone(name);
}

export function sparkZoneNamed(name: string): Zone {
  const zone = findSparkZone(name);
  if (zone === undefined) {
    throw new SqlError(SqlState.invalidTimeZoneDisplacement, `time zone "${name}" not recognized`);
  }
  return zone;
}

/** The microseconds that the last of so many digits of a second counts. */
export function secondStepOf(digits: number): number {
  if (digits < 0) throw invalidParameter('a precision must not be negative');
  return 10 ** Math.max(6 - digits, 0);
}
