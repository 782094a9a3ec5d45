// Answers the functions about this connection and the others.
import { SqlError, SqlState } from '../../common/errors.js';
import type { Session } from '../session.js';
import type { Services } from './service.js';

function signal(session: Session, id: number, stop: (target: Session) => void): boolean {
  const target = session.instance.sessions.get(id);
  if (!target) {
    session.notify(`there is no connection ${id}`, 'WARNING', '01000');
    return false;
  }
  if (!session.access.mayOversee(target)) {
    throw new SqlError(SqlState.insufficientPrivilege, "only an administrator can stop another user's connection");
  }
  stop(target);
  return true;
}

function terminate(target: Session): void {
  target.terminate(new SqlError(SqlState.adminShutdown, 'terminating connection due to administrator command'));
}

export const connectionServices: Services = {
  pg_backend_pid: ({ session }) => session.id,
  pg_cancel_backend: ({ session }, id: number) => signal(session, id, (target) => target.activity.cancel()),
  pg_terminate_backend: ({ session }, id: number) => signal(session, id, terminate),
  pg_postmaster_start_time: ({ session }) => session.instance.startedAt * 1000,
  txid_current: ({ session }) => session.transaction.id,
  age_of_xid: ({ session }, id: number) => (session.transaction.id - id) | 0,
  pg_advisory_unlock: ({ session }) => {
    session.notify("you don't own that advisory lock", 'WARNING', '01000');
    return false;
  },
  current_schema: ({ inventory }) => inventory.searchedSchemas(false)[0]?.name,
  current_schemas: ({ inventory }, withImplicit: boolean) =>
    inventory.searchedSchemas(withImplicit).map((schema) => schema.name),
  current_setting: ({ session: { settings } }, name: string, missingOk?: boolean) =>
    missingOk ? settings.find(name) : settings.get(name),
  set_config: ({ session: { settings } }, name: string | null, value: string | null, local: boolean | null) => {
    if (name === null) throw new SqlError(SqlState.nullValueNotAllowed, 'SET requires parameter name');
    settings.set(name, value ?? undefined, local === true);
    return settings.get(name);
  },
};
