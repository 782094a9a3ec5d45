// Moving between instants and the wall clocks of zones.
import { checkedTimestamp, MICROS_PER_SECOND, truncatedDivide } from '../../columnar/time/micros.js';
import { fixedZone, type Zone } from '../../columnar/time/zone.js';
import { INTERVAL, STRING, TIMESTAMP, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import type { Dialect } from '../../common/dialect.js';
import { invalidParameter } from '../../common/errors.js';
import {
  type CallSite,
  defineScalar,
  type FunctionDefinition,
  overload,
  preparedOverload,
  type ScalarOverload,
} from '../define.js';
import { compiledArgument, postgresZoneNamed, sessionZone, sparkZoneNamed } from './site.js';

type Move = (value: Wide, zone: Zone, rules: Dialect) => Wide;

const toWall: Move = (instant, zone) => checkedTimestamp(zone.toWall(instant));
const toInstant: Move = (wall, zone, rules) => checkedTimestamp(zone.toInstant(wall, rules));

function zoneOfInterval({ months, days, micros }: Interval): Zone {
  if (months !== 0 || days !== 0) {
    throw invalidParameter('an interval time zone must not include months or days');
  }
  return fixedZone(Number(truncatedDivide(micros, MICROS_PER_SECOND)));
}

function atTimeZone(from: typeof TIMESTAMP | typeof TIMESTAMPTZ): ScalarOverload[] {
  const [to, move] = from === TIMESTAMP ? [TIMESTAMPTZ, toInstant] : [TIMESTAMP, toWall];
  const prepare = (site: CallSite) => {
    const zoneOf = compiledArgument(site, 0, postgresZoneNamed);
    return (name: string, value: Wide) => move(value, zoneOf(name), 'postgres');
  };
  return [
    preparedOverload([STRING, from], to, prepare),
    overload([INTERVAL, from], to, (offset, value) => move(value, zoneOfInterval(offset), 'postgres')),
  ];
}

function utcShift(move: Move): ScalarOverload {
  return preparedOverload([TIMESTAMPTZ, STRING], TIMESTAMPTZ, (site) => {
    const zoneOf = compiledArgument(site, 1, sparkZoneNamed);
    return (value, name) => move(value, zoneOf(name), 'spark');
  });
}

function prepareConvert(site: CallSite): (from: string, to: string, wall: Wide) => Wide {
  const [fromZone, toZone] = [0, 1].map((index) => compiledArgument(site, index, sparkZoneNamed));
  return (from, to, wall) => toWall(fromZone(from).toInstant(wall, 'spark'), toZone(to), 'spark');
}

function prepareConvertFromSession(site: CallSite): (to: string, wall: Wide) => Wide {
  const zone = sessionZone(site);
  const toZone = compiledArgument(site, 0, sparkZoneNamed);
  return (to, wall) => toWall(zone.toInstant(wall, 'spark'), toZone(to), 'spark');
}

export const zoneFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'timezone',
    doc: "timezone(zone, x), or x AT TIME ZONE zone, gives what the zone's clocks show at an instant, or the instant at which they show a timestamp. The zone is a name, an abbreviation or an interval east of Greenwich. An offset in a string has the POSIX sign: 'UTC+3' is west.",
    overloads: [TIMESTAMPTZ, TIMESTAMP].flatMap(atTimeZone),
    examples: [
      { sql: "timestamptz '2024-07-01 12:00Z' AT TIME ZONE 'Europe/Paris'", result: '2024-07-01 14:00:00' },
      { sql: "timestamp '2024-07-01 12:00' AT TIME ZONE 'Europe/Paris'", result: '2024-07-01 10:00:00+00' },
    ],
  }),
  defineScalar({
    name: 'from_utc_timestamp',
    dialect: 'spark',
    doc: "from_utc_timestamp(x, zone) moves an instant by the zone's offset, so that in UTC it reads as the zone's clocks did.",
    overloads: [utcShift(toWall)],
    examples: [{ sql: "from_utc_timestamp('2024-07-01 12:00:00', 'Asia/Tokyo')", result: '2024-07-01 21:00:00+00' }],
  }),
  defineScalar({
    name: 'to_utc_timestamp',
    dialect: 'spark',
    doc: 'to_utc_timestamp(x, zone) undoes from_utc_timestamp.',
    overloads: [utcShift(toInstant)],
    examples: [{ sql: "to_utc_timestamp('2024-07-01 21:00:00', 'Asia/Tokyo')", result: '2024-07-01 12:00:00+00' }],
  }),
  defineScalar({
    name: 'convert_timezone',
    dialect: 'spark',
    doc: "convert_timezone([from,] to, x) gives what one zone's clocks show when another's, by default the session's, show x.",
    overloads: [
      preparedOverload([STRING, STRING, TIMESTAMP], TIMESTAMP, prepareConvert),
      preparedOverload([STRING, TIMESTAMP], TIMESTAMP, prepareConvertFromSession),
    ],
    examples: [
      {
        sql: "convert_timezone('Europe/Paris', 'Asia/Tokyo', timestamp_ntz '2024-07-01 12:00:00')",
        result: '2024-07-01 19:00:00',
      },
    ],
  }),
];
