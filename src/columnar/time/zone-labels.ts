// What a zone's clocks are called at an instant: PST, or Pacific Standard Time.
import type { Wide } from '../wide.js';
import { daysFromCivil } from './calendar.js';
import { formatOffset } from './digits.js';
import { floorDivide, MICROS_PER_DAY, MICROS_PER_SECOND } from './micros.js';
import { equivalentSecond } from './transitions.js';
import type { Zone } from './zone.js';

/** Intl knows an abbreviation only in the locales that use it. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-CA', 'en-IN', 'en-IE', 'en-ZA', 'en-HK', 'id-ID', 'ja-JP'];
/** By long name: those that the zone database has and no locale does. */
const OTHER_ABBREVIATIONS: Partial<Record<string, string>> = {
  'China Standard Time': 'CST',
  'Taipei Standard Time': 'CST',
  'Korean Standard Time': 'KST',
  'Moscow Standard Time': 'MSK',
  'Israel Standard Time': 'IST',
  'Israel Daylight Time': 'IDT',
  'Pakistan Standard Time': 'PKT',
  'Philippine Standard Time': 'PST',
};
/** Where the database has only an offset, some locales have made up a name. */
const DATABASE_ABBREVIATION =
  /^([ACEHMNP][SD]T|AK[SD]T|[CEW]ES?T|A[CEW][SD]T|NZ[SD]T|[CEW]AT|SAST|[BIJ]ST|HKT|WI(B|TA?)|GMT)$/;

const RECENT_SEASONS = [1, 7].map((month) => daysFromCivil(2020, month, 1) * MICROS_PER_DAY);

const formats = new Map<string, Intl.DateTimeFormat>();

function labelIn(locale: string, style: 'short' | 'long', zone: Zone, instant: Wide): string {
  const key = `${locale} ${style} ${zone.name.toLowerCase()}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, { timeZone: zone.name, timeZoneName: style });
  formats.set(key, format);
  const second = equivalentSecond(Number(floorDivide(instant, MICROS_PER_SECOND)));
  return format.formatToParts(second * 1000).find(({ type }) => type === 'timeZoneName')?.value ?? '';
}

export function zoneAbbreviation(zone: Zone, instant: Wide): string {
  const offset = zone.offsetAt(instant);
  if (zone.isFixed) return /^(?:etc\/)?([a-z]+)/i.exec(zone.name)?.[1] ?? formatOffset(offset);
  // Intl has no names before 1970, so the same offset in a recent winter or summer stands in.
  const instants = [instant, ...RECENT_SEASONS.filter((recent) => zone.offsetAt(recent) === offset)];
  for (const when of instants) {
    for (const locale of LOCALES) {
      const label = labelIn(locale, 'short', zone, when);
      if (DATABASE_ABBREVIATION.test(label)) return label;
    }
  }
  if (offset % 60 !== 0) return 'LMT';
  return OTHER_ABBREVIATIONS[zoneLongName(zone, instant)] ?? formatOffset(offset).replace(':', '');
}

export function zoneLongName(zone: Zone, instant: Wide): string {
  if (!zone.isFixed) return labelIn('en-US', 'long', zone, instant);
  const abbreviation = zoneAbbreviation(zone, instant);
  return { UTC: 'Coordinated Universal Time', GMT: 'Greenwich Mean Time' }[abbreviation] ?? abbreviation;
}
