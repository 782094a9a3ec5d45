// To and from text by PostgreSQL's templates.
import { checkedTimestamp, timestampOf } from '../../columnar/time/micros.js';
import { intervalTemplate, timestampTemplate } from '../../columnar/time/template-format.js';
import { templateParser } from '../../columnar/time/template-parse.js';
import { fixedZone } from '../../columnar/time/zone.js';
import { DATE, INTERVAL, STRING, TIME, TIMESTAMPTZ } from '../../columnar/types.js';
import type { Interval } from '../../columnar/values.js';
import type { Wide } from '../../columnar/wide.js';
import { type CallSite, defineScalar, type FunctionDefinition, preparedOverload } from '../define.js';
import { ANY_TIMESTAMP, compiledArgument, sessionZone } from './site.js';

// An empty template gives NULL.

function prepareTimestampToChar(site: CallSite): (value: Wide, template: string) => string | null {
  const zone = site.args[0].type.kind === 'timestamptz' ? sessionZone(site) : undefined;
  const formatterOf = compiledArgument(site, 1, timestampTemplate);
  return (value, template) => (template === '' ? null : formatterOf(template)(value, zone));
}

function prepareIntervalToChar(site: CallSite): (value: Interval, template: string) => string | null {
  const formatterOf = compiledArgument(site, 1, intervalTemplate);
  return (value, template) => (template === '' ? null : formatterOf(template)(value));
}

function prepareTimeToChar(site: CallSite): (time: number, template: string) => string | null {
  const format = prepareIntervalToChar(site);
  return (micros, template) => format({ months: 0, days: 0, micros }, template);
}

function prepareToDate(site: CallSite): (text: string, template: string) => number {
  const parserOf = compiledArgument(site, 1, templateParser);
  return (text, template) => parserOf(template)(text).days;
}

function prepareToTimestamp(site: CallSite): (text: string, template: string) => Wide {
  const zone = sessionZone(site);
  const parserOf = compiledArgument(site, 1, templateParser);
  return (text, template) => {
    const { days, time, offset } = parserOf(template)(text);
    return checkedTimestamp((offset === undefined ? zone : fixedZone(offset)).toInstant(timestampOf(days, time)));
  };
}

export const templateFunctions: readonly FunctionDefinition[] = [
  defineScalar({
    name: 'to_char',
    dialect: 'postgres',
    doc: "to_char(x, template) prints a date, time, timestamp or interval by one of PostgreSQL's templates, such as 'YYYY-MM-DD HH24:MI:SS'. FM before a field drops its padding, and text in double quotes is kept. Names are in English.",
    overloads: [
      preparedOverload([ANY_TIMESTAMP, STRING], STRING, prepareTimestampToChar),
      preparedOverload([INTERVAL, STRING], STRING, prepareIntervalToChar),
      preparedOverload([TIME, STRING], STRING, prepareTimeToChar),
    ],
    examples: [
      { sql: "to_char(date '2024-03-02', 'FMDay, FMDDth Mon YYYY')", result: 'Saturday, 2nd Mar 2024' },
      { sql: "to_char(interval '26 hours 5 minutes', 'HH24:MI')", result: '26:05' },
    ],
  }),
  defineScalar({
    name: 'to_date',
    dialect: 'postgres',
    doc: "to_date(text, template) reads a date by one of PostgreSQL's templates.",
    overloads: [preparedOverload([STRING, STRING], DATE, prepareToDate)],
    examples: [{ sql: "to_date('05 Dec 2000', 'DD Mon YYYY')", result: '2000-12-05' }],
  }),
  defineScalar({
    name: 'to_timestamp',
    dialect: 'postgres',
    doc: "to_timestamp(text, template) reads an instant by one of PostgreSQL's templates.",
    overloads: [preparedOverload([STRING, STRING], TIMESTAMPTZ, prepareToTimestamp)],
    examples: [{ sql: "to_timestamp('2024/3/2 7:05 pm', 'YYYY-MM-DD HH:MI am')", result: '2024-03-02 19:05:00+00' }],
  }),
];
