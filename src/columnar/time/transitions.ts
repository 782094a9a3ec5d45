// A named zone's offsets. Intl answers for one instant at a time and slowly, so its changes are found once and kept.
import { DAYS_PER_ERA, daysFromCivil, floorMod } from './calendar.js';
import { SECONDS_PER_DAY } from './micros.js';

/** A little over a year of seconds. */
const SPAN = 2 ** 25;
/** Six days. The zone database has no two changes that undo each other sooner. */
const PROBE_STEP = 2 ** 19;
/** No zone changed before this. */
const FIRST_SECOND = daysFromCivil(1800, 1, 1) * SECONDS_PER_DAY;
/** From here on every zone follows a yearly rule, which repeats with the calendar. */
const REPEATS_FROM = daysFromCivil(2100, 1, 1) * SECONDS_PER_DAY;
const ERA_SECONDS = DAYS_PER_ERA * SECONDS_PER_DAY;

interface Period {
  readonly start: number;
  readonly offset: number;
}

/** A second within a few centuries of today at which every zone is as it is at the given one. */
export function equivalentSecond(second: number): number {
  if (second > REPEATS_FROM) return REPEATS_FROM + floorMod(second - REPEATS_FROM, ERA_SECONDS);
  return Math.max(second, FIRST_SECOND);
}

export class Transitions {
  private readonly spans: (readonly Period[] | undefined)[] = new Array(
    Math.ceil((REPEATS_FROM + ERA_SECONDS - FIRST_SECOND) / SPAN),
  );

  /** `format` must print the zone as a 'longOffset'. */
  constructor(private readonly format: Intl.DateTimeFormat) {}

  /** Seconds east of Greenwich, at a second since 1970 UTC. */
  offsetAt(anySecond: number): number {
    const second = equivalentSecond(anySecond);
    const span = Math.floor((second - FIRST_SECOND) / SPAN);
    const periods = this.spans[span] ?? this.findPeriods(span);
    let index = periods.length - 1;
    while (periods[index].start > second) index--;
    return periods[index].offset;
  }

  private findPeriods(span: number): readonly Period[] {
    const start = FIRST_SECOND + span * SPAN;
    let offset = this.probe(start);
    const periods = [{ start, offset }];
    for (let known = start; known < start + SPAN; ) {
      const next = known + PROBE_STEP;
      if (this.probe(next) === offset) {
        known = next;
      } else {
        known = this.findChange(known, next, offset);
        offset = this.probe(known);
        periods.push({ start: known, offset });
      }
    }
    this.spans[span] = periods;
    return periods;
  }

  /** The first second after `from` that no longer has its offset. */
  private findChange(from: number, to: number, offset: number): number {
    let [same, changed] = [from, to];
    while (changed - same > 1) {
      const middle = Math.floor((same + changed) / 2);
      if (this.probe(middle) === offset) same = middle;
      else changed = middle;
    }
    return changed;
  }

  private probe(second: number): number {
    const match = /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(second * 1000));
    if (match === null) return 0;
    const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
    return match[1] === '+' ? seconds : 0 - seconds;
  }
}
