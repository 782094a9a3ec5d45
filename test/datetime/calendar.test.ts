import fc from 'fast-check';
import { expect, test } from 'vitest';
import { civilOf, dayOfWeek, daysFromCivil } from '../../dist/columnar/time/calendar.js';
import { zoneOf } from '../../dist/columnar/time/zone.js';

const SEEDED = { seed: 1, numRuns: 300 };
const MILLIS_PER_DAY = 86_400_000;

function agreesWithDate(days: number): boolean {
  const date = new Date(days * MILLIS_PER_DAY);
  const { year, month, day } = civilOf(days);
  return (
    year === date.getUTCFullYear() &&
    month === date.getUTCMonth() + 1 &&
    day === date.getUTCDate() &&
    dayOfWeek(days) === date.getUTCDay() &&
    daysFromCivil(year, month, day) === days
  );
}

test("every day from 1790 to 2210 agrees with JavaScript's calendar", () => {
  const first = Date.UTC(1790, 0) / MILLIS_PER_DAY;
  const days = Array.from({ length: 420 * 366 }, (_, index) => first + index);
  expect(days.filter((day) => !agreesWithDate(day))).toEqual([]);
});

test('so do days far from today', () => {
  fc.assert(fc.property(fc.integer({ min: -1e8, max: 1e8 }), agreesWithDate), SEEDED);
});

test.for(['America/New_York', 'Australia/Lord_Howe', 'Africa/Casablanca', 'Pacific/Apia'])(
  'the clocks of %s agree with Intl',
  (timeZone) => {
    const zone = zoneOf(timeZone);
    const clock = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    const instants = fc.oneof(fc.integer({ min: 1e9, max: 1.8e9 }), fc.integer({ min: -4e9, max: 8.9e9 }));
    const property = fc.property(instants, (seconds) => {
      const instant = seconds * 1e6;
      const wall = zone.toWall(instant) as number;
      expect(wall).toBe(Date.parse(`${clock.format(seconds * 1000)}Z`) * 1000);
      expect([zone.toInstant(wall, 'postgres'), zone.toInstant(wall, 'spark')]).toContain(instant);
    });
    fc.assert(property, { ...SEEDED, numRuns: 60 });
  },
);
