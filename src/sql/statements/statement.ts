// Picks the rule for a statement by its first word.
import { wordSet } from '../../common/identifiers.js';
import { startsQuery } from '../parser/lookahead.js';
import { parseIdentifier } from '../parser/names.js';
import { asBody } from '../parser/nodes.js';
import type { Parser } from '../parser/parser.js';
import { parseQueryAfterWith, parseWith } from '../parser/queries.js';
import { parseType } from '../parser/types.js';
import type { Command, Explain, Query, Statement, With } from '../syntax/index.js';
import { parseAlter, parseCommentOn, parseDrop } from './alter.js';
import { parseAnalyze } from './analyze.js';
import { parseCache, parseClearCache, parseRefresh, parseUncache } from './cache.js';
import { parseCopy } from './copy.js';
import { parseCreate } from './create.js';
import { parseDeclare, parseDiscard, parseExecute, parseFetch, parseForget } from './cursors.js';
import { parseDescribe, parseShow } from './inspect.js';
import { parseOptionValue } from './options.js';
import { parseReset, parseSet, parseUse } from './settings.js';
import { parseBegin, parseCommit, parseRollback, parseSavepoint } from './transactions.js';
import { parseDelete, parseInsert, parseTruncate, parseUpdate } from './writes.js';

/** Each rule starts after the first word, and is given it. */
const RULES = new Map<string, (p: Parser, position: number, word: string) => Command>([
  ['abort', parseRollback],
  ['alter', parseAlter],
  ['analyse', parseAnalyze],
  ['analyze', parseAnalyze],
  ['begin', parseBegin],
  ['cache', parseCache],
  ['clear', parseClearCache],
  ['close', parseForget],
  ['comment', parseCommentOn],
  ['commit', parseCommit],
  ['copy', parseCopy],
  ['create', parseCreate],
  ['deallocate', parseForget],
  ['declare', parseDeclare],
  ['delete', parseDelete],
  ['desc', parseDescribe],
  ['describe', parseDescribe],
  ['discard', parseDiscard],
  ['drop', parseDrop],
  ['end', parseCommit],
  ['execute', parseExecute],
  ['explain', parseExplain],
  ['fetch', parseFetch],
  ['insert', parseInsert],
  ['move', parseFetch],
  ['prepare', parsePrepare],
  ['refresh', parseRefresh],
  ['release', parseSavepoint],
  ['reset', parseReset],
  ['rollback', parseRollback],
  ['savepoint', parseSavepoint],
  ['set', parseSet],
  ['show', parseShow],
  ['start', parseBegin],
  ['truncate', parseTruncate],
  ['uncache', parseUncache],
  ['unlisten', parseForget],
  ['update', parseUpdate],
  ['use', parseUse],
]);

const UNSUPPORTED_STATEMENTS = wordSet(`
  add call checkpoint cluster do grant import list listen load lock merge msck notify reassign
  reindex repair replace revoke security vacuum`);

export function parseStatement(p: Parser): Statement {
  const { index: start, position } = p;
  const node = p.nested(() => parseNode(p));
  // The parameters in these belong to what they define.
  const parameterCount = node.kind === 'Prepare' || node.kind === 'CreateFunction' ? 0 : highestParameter(p, start);
  return { ...node, text: p.textFrom(position), parameterCount };
}

function highestParameter(p: Parser, start: number): number {
  let highest = 0;
  for (let ahead = start - p.index; ahead < 0; ahead++) {
    const { kind, value } = p.peek(ahead);
    if (kind === 'parameter') highest = Math.max(highest, Number(value));
  }
  return highest;
}

function parseNode(p: Parser): Query | Command {
  const { key, position } = p.token;
  const rule = RULES.get(key);
  if (rule) {
    p.next();
    return rule(p, position, key);
  }
  if (UNSUPPORTED_STATEMENTS.has(key)) throw p.unsupported(key.toUpperCase());

  const withClause = parseWith(p);
  if (p.atOneOf('update', 'delete', 'merge')) throw p.unsupported(`WITH before ${p.token.key.toUpperCase()}`);
  if (!p.accept('insert')) return parseQueryOrSelectInto(p, withClause, position);
  const insert = parseInsert(p, position);
  return { ...insert, query: { kind: 'Query', with: withClause, body: asBody(insert.query), position } };
}

/** SELECT ... INTO is another way to write CREATE TABLE ... AS. */
function parseQueryOrSelectInto(p: Parser, withClause: With | undefined, position: number): Query | Command {
  p.into = { position: p.position };
  const query = parseQueryAfterWith(p, withClause, position);
  const { table } = p.into;
  p.into = undefined;
  return table
    ? { kind: 'CreateTable', ...table, constraints: [], options: [], query, withNoData: false, position }
    : query;
}

function parsePrepare(p: Parser, position: number): Command {
  if (p.at('transaction') && p.peek(1).kind === 'string') throw p.unsupported('PREPARE TRANSACTION', position);
  const name = parseIdentifier(p);
  const parameterTypes = p.at('(') ? p.parenthesizedList(() => parseType(p)) : [];
  p.expect('as');
  if (!startsQuery(p) && !p.atOneOf('insert', 'update', 'delete', 'merge')) throw p.unexpected();
  return { kind: 'Prepare', name, parameterTypes, statement: parseStatement(p), position };
}

function parseExplain(p: Parser, position: number): Command {
  const mode = p.at('(') && !startsQuery(p) ? parseExplainOptions(p) : parseExplainMode(p);
  if (p.at('explain')) throw p.unexpected();
  return { kind: 'Explain', mode, statement: parseStatement(p), position };
}

function parseExplainMode(p: Parser): Explain['mode'] {
  p.refuse('logical');
  if (p.acceptOneOf('analyze', 'analyse')) {
    p.accept('verbose');
    return 'analyze';
  }
  return p.accept('verbose') ? 'extended' : (p.acceptOneOf('extended', 'codegen', 'cost', 'formatted') ?? 'simple');
}

/** The options other than ANALYZE and VERBOSE choose among figures that these plans do not show. */
function parseExplainOptions(p: Parser): Explain['mode'] {
  const enabled = p.parenthesizedList(() => {
    const { position } = p;
    const name = p.expectOneOf(
      'analyze',
      'analyse',
      'verbose',
      'format',
      'costs',
      'settings',
      'buffers',
      'wal',
      'timing',
      'summary',
    );
    const value = p.atOneOf(',', ')') ? 'true' : parseOptionValue(p).toLowerCase();
    if (name === 'format' && value !== 'text') throw p.unsupported(`EXPLAIN in the format ${value}`, position);
    return ['false', 'off', '0'].includes(value) ? undefined : name;
  });
  if (enabled.includes('analyze') || enabled.includes('analyse')) return 'analyze';
  return enabled.includes('verbose') ? 'extended' : 'simple';
}
