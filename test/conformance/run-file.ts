// Runs one golden file in a session of its own, and judges each statement.
import { SqlState, toSqlError, unsupported } from '../../dist/common/errors.js';
import type { Instance } from '../../dist/session/instance.js';
import { Session } from '../../dist/session/session.js';
import { type Answer, differenceFrom, runStatement } from './answer.js';
import { fixturesIn, madeTemporary } from './fixtures.js';
import { type GoldenCase, type GoldenFile, isCommand, sparkRejects } from './golden-file.js';
import { SparkSettings } from './spark-settings.js';

/**
 * Where Spark answers: passed, refused or wrong. Where Spark fails: rejected, or accepted if we do not.
 * Commands have no answer to compare. They are only counted if they fail.
 */
export const VERDICTS = ['passed', 'refused', 'wrong', 'rejected', 'accepted', 'unprepared'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Outcome {
  readonly file: string;
  /** Its place in the file, from 1. */
  readonly number: number;
  readonly golden: GoldenCase;
  readonly verdict: Verdict;
  readonly difference?: 'values' | 'types' | 'order' | 'crash';
  /** Our rows, or our error. */
  readonly output: string;
  readonly types?: readonly string[];
}

type Judgement = Omit<Outcome, 'file' | 'number' | 'golden'>;

const SESSION_SETTINGS = { dialect: 'spark', TimeZone: 'America/Los_Angeles', statement_timeout: '20s' };

export async function runGoldenFile(file: GoldenFile, folder: string, instance: Instance): Promise<Outcome[]> {
  const session = new Session(instance, { user: 'test_user', settings: Object.entries(SESSION_SETTINGS) });
  const text = file.cases.map(({ sql }) => sql).join('\n');
  for (const [name, definition] of Object.entries(fixturesIn(folder))) {
    const isOwn = new RegExp(`view\\s+${name}\\b`, 'i').test(text);
    if (!isOwn && new RegExp(`\\b${name}\\b`, 'i').test(text)) await runStatement(session, definition);
  }
  const settings = new SparkSettings();
  for (const setting of file.settings) settings.follow(setting);
  const outcomes: Outcome[] = [];
  for (const [index, golden] of file.cases.entries()) {
    if (settings.follow(golden.sql)) continue;
    const judgement = await judge(golden, session, settings);
    if (judgement) outcomes.push({ file: file.name, number: index + 1, golden, ...judgement });
  }
  session.close();
  return outcomes;
}

async function judge(golden: GoldenCase, session: Session, settings: SparkSettings): Promise<Judgement | undefined> {
  // We have no such limit, and most of these queries would never end.
  if (/RECURSION_\w+_LIMIT_EXCEEDED/.test(golden.output)) return { verdict: 'accepted', output: '(not run)' };
  let answer: Answer;
  try {
    if (settings.unsupported && !isCommand(golden)) throw unsupported(settings.unsupported);
    answer = await runStatement(session, madeTemporary(golden.sql), settings.binaryAsHex);
  } catch (error) {
    const { code, message } = toSqlError(error);
    const output = `${code} ${message}`;
    if (code === SqlState.internalError) return { verdict: 'wrong', difference: 'crash', output };
    if (sparkRejects(golden)) return { verdict: 'rejected', output };
    return { verdict: isCommand(golden) ? 'unprepared' : 'refused', output };
  }
  if (isCommand(golden)) return undefined;
  const ours = { output: answer.rows.join('\n'), types: answer.types };
  if (sparkRejects(golden)) return { verdict: 'accepted', ...ours };
  const difference = await differenceFrom(golden, answer, session);
  return { verdict: difference ? 'wrong' : 'passed', difference, ...ours };
}
