// Time zones, and the names by which each dialect knows them.
import type { Dialect } from '../../common/dialect.js';
import { SqlError, SqlState, unsupported } from '../../common/errors.js';
import { addWide, subtractWide, type Wide } from '../wide.js';
import { abbreviationOffset, JAVA_SHORT_IDS } from './abbreviations.js';
import { formatOffset } from './digits.js';
import { floorDivide, MICROS_PER_SECOND, SECONDS_PER_DAY } from './micros.js';
import { Transitions } from './transitions.js';

/** Offsets are in seconds east of Greenwich. An instant and a wall-clock reading are both microseconds since 1970. */
export class Zone {
  constructor(
    /** `zoneOf` reads it back as the same zone. */
    readonly name: string,
    private readonly fixedOffset: number,
    private readonly transitions: Transitions | null,
  ) {}

  get isFixed(): boolean {
    return this.transitions === null;
  }

  offsetAt(instant: Wide): number {
    if (this.transitions === null) return this.fixedOffset;
    return this.transitions.offsetAt(Number(floorDivide(instant, MICROS_PER_SECOND)));
  }

  toWall(instant: Wide): Wide {
    return addWide(instant, this.offsetAt(instant) * MICROS_PER_SECOND);
  }

  /**
   * A reading that the clocks skipped is taken by the offset before the change. Of a reading that they showed twice,
   * PostgreSQL takes the later instant. Spark takes the earlier, unless it moves a time that had the later's offset.
   */
  toInstant(wall: Wide, rules: Dialect = 'postgres', movedFromOffset?: number): Wide {
    const { transitions } = this;
    if (transitions === null) return subtractWide(wall, this.fixedOffset * MICROS_PER_SECOND);
    const second = Number(floorDivide(wall, MICROS_PER_SECOND));
    const before = transitions.offsetAt(second - SECONDS_PER_DAY);
    const after = transitions.offsetAt(second + SECONDS_PER_DAY);
    let offset = before;
    if (before !== after && transitions.offsetAt(second - after) === after) {
      const prefersLater = rules === 'postgres' || movedFromOffset === after;
      if (prefersLater || transitions.offsetAt(second - before) !== before) offset = after;
    }
    return subtractWide(wall, offset * MICROS_PER_SECOND);
  }
}

export const UTC = new Zone('UTC', 0, null);

export function fixedZone(offset: number, name = `<${formatOffset(offset)}>${formatOffset(0 - offset)}`): Zone {
  return new Zone(name, offset, null);
}

/** Names come from users' data, so each cache has a bound. */
const MAX_CACHED_ZONES = 2000;

function cached(find: (name: string) => Zone | undefined): (name: string) => Zone | undefined {
  const zones = new Map<string, Zone | undefined>();
  return (name) => {
    if (!zones.has(name)) {
      if (zones.size >= MAX_CACHED_ZONES) zones.clear();
      zones.set(name, find(name));
    }
    return zones.get(name);
  };
}

const UTC_NAME = /^(etc\/)?(utc|uct|gmt0?|greenwich|universal|zulu)$/i;
/** Intl knows more names of three letters, which mean other things to PostgreSQL: its BST is Bangladesh. */
const SHORT_DATABASE_NAME = /^(cet|eet|met|wet|est|mst|hst|prc|roc|rok)$/i;
const POSIX_ZONE = /^(?:[a-z]*|<[^>]*>)([-+]?)(\d{1,3})(?::(\d\d?))?(?::(\d\d?))?([a-z<].*)?$/i;
const JAVA_OFFSET = /^(?:GMT|UTC|UT)?([-+])(?:(\d\d?)(?::(\d\d?))?(?::(\d\d))?|(\d\d)(\d\d)(\d\d)?)$/;

const findDatabaseZone = cached((name) => {
  if (UTC_NAME.test(name)) return fixedZone(0, name.length === 3 ? name.toUpperCase() : name);
  if (!/^[a-z]/i.test(name) || (name.length === 3 && !SHORT_DATABASE_NAME.test(name))) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset', year: 'numeric' });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  // Intl mends the case, but also replaces newer names with older ones.
  const resolved = format.resolvedOptions().timeZone;
  return new Zone(resolved.toLowerCase() === name.toLowerCase() ? resolved : name, 0, new Transitions(format));
});

/** A zone of the IANA database, or a POSIX one, whose sign is reversed: GMT+3 is west of Greenwich. */
const findPostgresZone = cached((name) => {
  const posix = POSIX_ZONE.exec(name);
  if (posix === null) return findDatabaseZone(name);
  const [, sign, hours, minutes = 0, seconds = 0, daylightRule] = posix;
  if (daylightRule !== undefined) {
    const zone = findDatabaseZone(name);
    if (zone === undefined) throw unsupported(`the POSIX daylight-saving rule in time zone "${name}"`);
    return zone;
  }
  if (Number(hours) > 167 || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const west = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return fixedZone(sign === '-' ? west : 0 - west, name.toUpperCase());
});

/** As in AT TIME ZONE and in a timestamp's text, where an abbreviation comes first and has one offset all year. */
export const findZoneOrAbbreviation = cached((name) => {
  const offset = abbreviationOffset(name);
  return offset === undefined ? findPostgresZone(name) : fixedZone(offset);
});

/** As Java reads it: GMT+3 is east of Greenwich, and PST is Los Angeles. */
export const findSparkZone = cached((name) => {
  if (name === 'Z' || name === 'UT') return UTC;
  const match = JAVA_OFFSET.exec(JAVA_SHORT_IDS.get(name) ?? name);
  if (match === null) return findDatabaseZone(JAVA_SHORT_IDS.get(name) ?? name);
  const [hours, minutes, seconds] = [2, 3, 4].map((group) => Number(match[group] ?? match[group + 3] ?? 0));
  const east = hours * 3600 + minutes * 60 + seconds;
  if (east > 18 * 3600 || minutes > 59 || seconds > 59) return undefined;
  return fixedZone(match[1] === '+' ? east : 0 - east);
});

export function unknownZone(name: string): never {
  throw new SqlError(SqlState.invalidParameterValue, `time zone "${name}" not recognized`);
}

/** The zone that a session's TimeZone setting names. */
export function zoneOf(name: string): Zone {
  return name === 'UTC' ? UTC : (findPostgresZone(name) ?? unknownZone(name));
}

/** The zone that SET TIME ZONE means by a text. Its `name` is what the setting then holds. */
export function zoneOfSetting(text: string, dialect: Dialect): Zone {
  if (/^[-+]?\d{1,2}(\.\d+)?$/.test(text)) return fixedZone(Math.trunc(Number(text) * 3600) + 0);
  return (dialect === 'spark' ? findSparkZone(text) : undefined) ?? zoneOf(text);
}
