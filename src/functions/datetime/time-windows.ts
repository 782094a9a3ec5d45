// Spark's tumbling and sliding windows of time.

import { divideWide } from '../../columnar/number/scaled.js';
import { dayTimeMicros } from '../../columnar/time/interval.js';
import { checkedTimestamp } from '../../columnar/time/micros.js';
import { invalidInterval, readUnitList } from '../../columnar/time/spark-interval.js';
import { type Schema, STRING, structType } from '../../columnar/types.js';
import type { Row } from '../../columnar/values.js';
import { addWide, multiplyWide, subtractWide, type Wide } from '../../columnar/wide.js';
import { invalidParameter } from '../../common/errors.js';
import { type Body, type CallSite, defineGenerator, defineMacro, type FunctionDefinition } from '../define.js';
import type { Argument } from '../signature.js';
import { ANY_TIMESTAMP, compiledArgument } from './site.js';

function durationOf(text: string): Wide {
  const value = readUnitList(text)?.value;
  if (value === undefined) throw invalidInterval(text);
  if (value.months !== 0) throw invalidParameter(`a window cannot be measured in months or years: '${text}'`);
  return dayTimeMicros(value);
}

function windowColumns([{ type }]: readonly Argument[]): Schema {
  return [{ name: 'window', type: structType(['start', 'end'].map((name) => ({ name, type }))) }];
}

function prepareWindows(site: CallSite): Body<Row[]> {
  const [lengthOf, slideOf, shiftOf] = [1, 2, 3].map((index) => compiledArgument(site, index, durationOf));
  return (time: Wide, lengthText: string, slideText?: string, shiftText?: string) => {
    const length = lengthOf(lengthText);
    const slide = slideText === undefined ? length : slideOf(slideText);
    const shift = shiftText === undefined ? 0 : shiftOf(shiftText);
    if (slide <= 0 || slide > length) {
      throw invalidParameter('a window must slide by more than 0, and by no more than its length');
    }
    if (shift >= slide || -shift >= slide) throw invalidParameter('a window must start less than one slide from 1970');
    const windows: Row[] = [];
    let start = addWide(shift, multiplyWide(divideWide(subtractWide(time, shift), slide, 'floor'), slide));
    for (; addWide(start, length) > time; start = subtractWide(start, slide)) {
      windows.push([[checkedTimestamp(start), checkedTimestamp(addWide(start, length))]]);
    }
    return windows;
  };
}

const GROUPED = "FROM VALUES (timestamp_ntz '2024-03-02 10:07:00') AS t(x) GROUP BY";

export const timeWindowFunctions: readonly FunctionDefinition[] = [
  defineGenerator({
    name: 'window',
    dialect: 'spark',
    doc: "window(x, length [, slide [, shift]]) gives each window of time that holds x, as a struct of start and end. The durations are strings such as '5 minutes', counted from 1970 UTC. In GROUP BY, the query can name it window.",
    overloads: [
      { params: [ANY_TIMESTAMP, STRING, STRING, STRING], optional: 2, columns: windowColumns, prepare: prepareWindows },
    ],
    examples: [
      {
        sql: `window.start, count(*) ${GROUPED} window(x, '10 minutes', '5 minutes') ORDER BY start`,
        result: '2024-03-02 10:00:00 | 1\n2024-03-02 10:05:00 | 1',
      },
    ],
  }),
  defineMacro({
    name: 'window_time',
    dialect: 'spark',
    doc: 'The last microsecond of a window of time.',
    overloads: [{ params: ['w'], sql: '(w).`end` - INTERVAL 1 MICROSECOND' }],
    examples: [{ sql: `window_time(window) ${GROUPED} window(x, '1 hour')`, result: '2024-03-02 10:59:59.999999' }],
  }),
];
