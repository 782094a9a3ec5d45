// What the system relations get to know of a session and of its neighbours.
import { setImmediate } from 'node:timers/promises';
import type { Relation } from '../../catalog/objects.js';
import type { Connection, SettingEntry, Standpoint } from '../../catalog/system/entries.js';
import type { Schema } from '../../columnar/types.js';
import { SqlError } from '../../common/errors.js';
import { redact } from '../../common/secrets.js';
import type { Session } from '../session.js';
import { SETTINGS } from '../settings/definitions.js';
import { millisecondsOf } from '../settings/values.js';
import type { StatementContext } from '../statement-context.js';

const IDLE_STATES = { open: 'idle in transaction', failed: 'idle in transaction (aborted)' };

export function standpointOf(context: StatementContext): Standpoint {
  const { session, names } = context;
  const { access, instance, settings, transaction, prepared, portals } = session;
  return {
    names,
    searchPath: settings.searchPath,
    user: { name: session.user, isAdministrator: access.isAdministrator },
    now: transaction.startedAt,
    transactionId: transaction.id,
    columnsOf: (relation) => columnsOf(relation, context),
    roles: () => access.roles(),
    connections: () => [...instance.sessions.values()].map((other) => connectionOf(other, session)),
    settings: () => settingsOf(session),
    preparedStatements: () =>
      prepared.named().map(([name, statement]) => ({ ...statement, name, text: redact(statement.text) })),
    cursors: () =>
      portals.named().map(([name, { text, hold = false, scroll = false, formats }]) => ({
        name,
        text,
        isHeld: hold,
        isScrollable: scroll,
        isBinary: formats.includes('binary'),
      })),
  };
}

/** A source that has gone missing must not stop a tool from listing the others. */
async function columnsOf(relation: Relation, context: StatementContext): Promise<Schema | undefined> {
  const { activity } = context.session;
  // Opening many files in a row must neither hold up other connections nor outlast a cancel request.
  await setImmediate();
  activity.signal.throwIfAborted();
  try {
    return await context.columnsOf(relation);
  } catch (error) {
    activity.signal.throwIfAborted();
    if (!(error instanceof SqlError)) throw error;
    const message = `the columns of "${relation.address.name}" could not be read: ${error.message}`;
    context.session.notify(message, 'WARNING', '01000');
    return undefined;
  }
}

function connectionOf(other: Session, viewer: Session): Connection {
  const { id, user, settings, activity, transaction } = other;
  const known = { id, user, application: settings.get('application_name'), startedAt: other.startedAt * 1000 };
  if (!viewer.access.mayOversee(other)) return known;
  const { state, startedAt } = transaction;
  const idleState = state === 'open' || state === 'failed' ? IDLE_STATES[state] : 'idle';
  return {
    ...known,
    activity: {
      state: activity.isRunning ? 'active' : idleState,
      query: activity.query,
      transactionStartedAt: state === 'none' ? undefined : startedAt,
      queryStartedAt: activity.queryStartedAt && activity.queryStartedAt * 1000,
      client: other.client,
    },
  };
}

function settingsOf({ settings }: Session): SettingEntry[] {
  return [...SETTINGS.values()].map(({ name, initial, doc, parse }) => {
    const entry = { name, value: settings.get(name), initial, doc, isChangeable: parse !== undefined };
    return name.endsWith('_timeout') ? { ...entry, value: String(millisecondsOf(entry.value)), unit: 'ms' } : entry;
  });
}
