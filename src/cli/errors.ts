import { type SqlError, SqlState } from '../common/errors.js';
import { redact, redactError } from '../common/secrets.js';

/** How much of a long line is shown on each side of an error. */
const CONTEXT = 60;

/** An error as psql would show it. `text` is what its position counts into. */
export function showError(thrown: SqlError, text?: string): string {
  const error = redactError(thrown, text);
  const { position, detail, hint } = error.details;
  const lines = [`ERROR ${error.code}: ${error.message}`];
  const mayQuote = text !== undefined && redact(text) === text;
  if (mayQuote && position !== undefined && position <= text.length) lines.push(...pointAt(text, position));
  if (detail) lines.push(`DETAIL: ${detail}`);
  if (hint) lines.push(`HINT: ${hint}`);
  if (error.code === SqlState.internalError && error.stack) lines.push(error.stack);
  return lines.join('\n');
}

function pointAt(text: string, position: number): string[] {
  const linesBefore = text.slice(0, position).split('\n');
  const before = [...(linesBefore.at(-1) ?? '')];
  const after = [...text.slice(position).split('\n', 1)[0]];
  const left = `LINE ${linesBefore.length}: ${before.length > CONTEXT ? '...' : ''}${before.slice(-CONTEXT).join('')}`;
  const right = after.slice(0, CONTEXT).join('') + (after.length > CONTEXT ? '...' : '');
  return [(left + right).replaceAll('\t', ' '), `${' '.repeat([...left].length)}^`];
}
