// The session's half of the functions in functions/system.
import { TEMPORARY_SCHEMA } from '../catalog/objects.js';
import type { Value } from '../columnar/values.js';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import type { SessionServices } from '../functions/define.js';
import type { Session } from './session.js';

type Service = (session: Session, args: readonly Value[]) => Value;

/** Casts to and from regclass and its kin need pg_catalog. */
const refuseObjectName: Service = (_session, [alias]) => {
  throw unsupported(`naming an object by ${alias}`);
};

const SERVICES: Readonly<Record<string, Service>> = {
  pg_backend_pid: (session) => session.id,
  current_schema: ({ settings }) => settings.searchPath[0] ?? null,
  oid_of_name: refuseObjectName,
  name_of_oid: refuseObjectName,
  current_schemas: ({ settings: { searchPath }, catalog }, [withImplicit]) => {
    if (!withImplicit) return searchPath;
    const hasTemporary = catalog
      .snapshot()
      .all()
      .some(({ address }) => address.schema === TEMPORARY_SCHEMA);
    return [...new Set([...(hasTemporary ? [TEMPORARY_SCHEMA] : []), 'pg_catalog', ...searchPath])];
  },
  current_setting: ({ settings }, [name, missingOk]) =>
    missingOk ? (settings.find(name as string) ?? null) : settings.get(name as string),
  set_config: ({ settings }, [name, value, local]) => {
    if (name === null) throw new SqlError(SqlState.nullValueNotAllowed, 'SET requires parameter name');
    settings.set(name as string, (value as string | null) ?? undefined, local === true);
    return settings.get(name as string);
  },
};

export function sessionServices(session: Session): SessionServices {
  return { call: (name, args) => SERVICES[name](session, args) };
}
