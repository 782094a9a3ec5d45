// What connection pools send before they hand a connection on.

import { TEMPORARY_SCHEMA } from '../../catalog/objects.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type * as Syntax from '../../sql/syntax/index.js';
import { done } from '../result.js';
import type { Command } from './command.js';

/** A kept plan lapses by itself and there are no sequences, so those two have nothing to discard. */
export const discard: Command<Syntax.Discard> = {
  run({ what }, { session, names }) {
    if (what === 'all') {
      if (session.transaction.isBlock || session.isInScript) {
        throw new SqlError(SqlState.activeSqlTransaction, 'DISCARD ALL cannot run inside a transaction block');
      }
      session.portals.closeAll();
      session.prepared.removeNamed();
      session.settings.resetAll();
    }
    if (what === 'all' || what === 'temp') {
      for (const object of names.snapshot.all()) {
        if (object.address.schema === TEMPORARY_SCHEMA) session.catalog.change(object.address, object, undefined);
      }
    }
    return done(`DISCARD ${what.toUpperCase()}`);
  },
};

/** Without LISTEN, no connection is listening. */
export const unlisten: Command<Syntax.Forget> = { run: () => done('UNLISTEN') };
