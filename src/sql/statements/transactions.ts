import { parseIdentifier } from '../parser/names.js';
import type { Parser } from '../parser/parser.js';
import type { Command, Identifier, TransactionModes } from '../syntax/index.js';

export function parseBegin(p: Parser, position: number, word: string): Command {
  if (word === 'start') p.expect('transaction');
  else p.acceptOneOf('transaction', 'work');
  const tag = word === 'start' ? 'START TRANSACTION' : 'BEGIN';
  return { kind: 'Begin', modes: parseTransactionModes(p), tag, position };
}

export function parseTransactionModes(p: Parser): TransactionModes {
  let modes: TransactionModes = {};
  if (p.atEnd) return modes;
  do {
    modes = { ...modes, ...parseMode(p) };
  } while (p.accept(',') || !p.atEnd);
  return modes;
}

function parseMode(p: Parser): TransactionModes {
  if (p.accept('read')) return { readOnly: p.expectOneOf('only', 'write') === 'only' };
  if (p.accept('deferrable')) return { deferrable: true };
  if (p.accept('not', 'deferrable')) return { deferrable: false };
  p.expect('isolation', 'level');
  if (p.accept('serializable')) return { isolation: 'serializable' };
  if (p.accept('repeatable', 'read')) return { isolation: 'repeatable read' };
  p.expect('read');
  return { isolation: `read ${p.expectOneOf('committed', 'uncommitted')}` };
}

export function parseCommit(p: Parser, position: number): Command {
  parseNoiseWord(p);
  return { kind: 'Commit', chain: parseChain(p), position };
}

export function parseRollback(p: Parser, position: number): Command {
  parseNoiseWord(p);
  if (p.accept('to')) return { kind: 'RollbackTo', name: parseSavepointName(p), position };
  return { kind: 'Rollback', chain: parseChain(p), position };
}

export function parseSavepoint(p: Parser, position: number, word: string): Command {
  if (word === 'release') return { kind: 'Release', name: parseSavepointName(p), position };
  return { kind: 'Savepoint', name: parseIdentifier(p), position };
}

function parseNoiseWord(p: Parser): void {
  if (p.at('prepared')) throw p.unsupported('two-phase commit');
  p.acceptOneOf('transaction', 'work');
}

function parseChain(p: Parser): boolean {
  if (!p.accept('and')) return false;
  const chain = !p.accept('no');
  p.expect('chain');
  return chain;
}

function parseSavepointName(p: Parser): Identifier {
  if (p.peek(1).kind !== 'end') p.accept('savepoint');
  return parseIdentifier(p);
}
