import { causeOf } from './causes.js';
import { sparkRejectsData } from './golden-file.js';
import { type Outcome, VERDICTS, type Verdict } from './run-file.js';

const NAME_WIDTH = 62;
const cells = (values: readonly unknown[]): string => values.map((value) => String(value).padStart(11)).join('');
const countOf = (outcomes: readonly Outcome[], verdict: Verdict): number =>
  outcomes.filter((outcome) => outcome.verdict === verdict).length;
const share = (part: number, whole: number): string => `${part} of ${whole} (${((100 * part) / whole).toFixed(1)}%)`;

export const HEADING = ''.padEnd(NAME_WIDTH) + cells(VERDICTS);

export function tallyLine(name: string, outcomes: readonly Outcome[]): string {
  return name.padEnd(NAME_WIDTH) + cells(VERDICTS.map((verdict) => countOf(outcomes, verdict)));
}

/** An answer where Spark finds fault with the values is as bad as a wrong one. Looser syntax is not. */
export function needsCause({ verdict, golden }: Outcome): boolean {
  return verdict === 'wrong' || (verdict === 'accepted' && sparkRejectsData(golden));
}

export function summaryOf(outcomes: readonly Outcome[]): string {
  const [passed, refused, wrong, rejected, accepted] = VERDICTS.map((verdict) => countOf(outcomes, verdict));
  const causes = new Map<string, number>();
  for (const outcome of outcomes.filter(needsCause)) {
    const cause = causeOf(outcome) ?? 'UNEXPLAINED';
    causes.set(cause, (causes.get(cause) ?? 0) + 1);
  }
  return [
    `Queries that Spark answers, and we answer alike: ${share(passed, passed + refused + wrong)}`,
    `Statements that Spark rejects, and we reject too: ${share(rejected, rejected + accepted)}`,
    ...[...causes].map(([cause, count]) => `${String(count).padStart(6)}  ${cause}`),
  ].join('\n');
}

export function describeOutcome({ file, number, golden, verdict, difference, output, types }: Outcome): string {
  const firstLines = (text: string): string => text.split('\n').slice(0, 12).join('\n       ');
  return [
    `${file} #${number}: ${verdict} ${difference ?? ''}`,
    golden.sql,
    `Spark: ${golden.schema}\n       ${firstLines(golden.output)}`,
    `Ours:  ${types?.join(', ') ?? ''}\n       ${firstLines(output)}\n`,
  ].join('\n');
}
