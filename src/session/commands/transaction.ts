import { SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { Session } from '../session.js';
import type { Command } from './command.js';

function applyModes({ settings }: Session, modes: Syntax.TransactionModes, prefix = ''): void {
  const values = { isolation: modes.isolation, read_only: modes.readOnly, deferrable: modes.deferrable };
  for (const [mode, value] of Object.entries(values)) {
    if (value !== undefined) settings.set(`${prefix}transaction_${mode}`, String(value));
  }
}

export const begin: Command<Syntax.Begin> = {
  run({ modes, tag }, { session }) {
    if (session.transaction.isBlock) {
      session.notify('there is already a transaction in progress', 'WARNING', SqlState.activeSqlTransaction);
    }
    session.transaction.begin();
    applyModes(session, modes);
    return done(tag);
  },
};

function end(session: Session, how: 'commit' | 'rollback', chain: boolean): void {
  const { transaction, settings } = session;
  if (chain) transaction.requireBlock(`${how.toUpperCase()} AND CHAIN`);
  if (!transaction.isBlock) {
    session.notify('there is no transaction in progress', 'WARNING', SqlState.noActiveSqlTransaction);
  }
  const modes: Syntax.TransactionModes = {
    isolation: settings.get('transaction_isolation') as Syntax.TransactionModes['isolation'],
    readOnly: settings.isOn('transaction_read_only'),
    deferrable: settings.isOn('transaction_deferrable'),
  };
  transaction[how]();
  if (!chain) return;
  transaction.begin();
  applyModes(session, modes);
}

export const commit: Command<Syntax.EndTransaction> = {
  endsFailure: true,
  run({ chain }, { session }) {
    const how = session.transaction.state === 'failed' ? 'rollback' : 'commit';
    end(session, how, chain);
    return done(how.toUpperCase());
  },
};

export const rollback: Command<Syntax.EndTransaction> = {
  endsFailure: true,
  run({ chain }, { session }) {
    end(session, 'rollback', chain);
    return done('ROLLBACK');
  },
};

export const setTransaction: Command<Syntax.SetTransaction> = {
  run(statement, { session }) {
    if (!statement.session) session.warnOutsideBlock('SET TRANSACTION');
    applyModes(session, statement.modes, statement.session ? 'default_' : '');
    return done('SET');
  },
};

export const savepoint: Command<Syntax.Savepoint> = {
  run({ name }, { session: { transaction } }) {
    transaction.requireBlock('SAVEPOINT');
    transaction.savepoint(name.name);
    return done('SAVEPOINT');
  },
};

export const release: Command<Syntax.Savepoint> = {
  run({ name }, { session: { transaction } }) {
    transaction.requireBlock('RELEASE SAVEPOINT');
    transaction.release(name.name);
    return done('RELEASE');
  },
};

export const rollbackTo: Command<Syntax.Savepoint> = {
  endsFailure: true,
  run({ name }, { session: { transaction } }) {
    transaction.requireBlock('ROLLBACK TO SAVEPOINT');
    transaction.rollbackTo(name.name);
    return done('ROLLBACK');
  },
};
