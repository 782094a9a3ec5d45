// The rows of pg_catalog about the server, its roles and its connections.
import { ABBREVIATION_OFFSETS, SUMMER_ABBREVIATIONS } from '../../../columnar/time/abbreviations.js';
import { zoneOf } from '../../../columnar/time/zone.js';
import { zoneAbbreviation } from '../../../columnar/time/zone-labels.js';
import type { Interval } from '../../../columnar/values.js';
import { DATABASE_NAME } from '../../objects.js';
import type { SettingEntry } from '../entries.js';
import { type RoleEntry, roleOid } from '../inventory.js';
import { DATABASE_OID, DEFAULT_TABLESPACE_OID, HEAP_OID, OWNER_OID } from '../oids.js';
import { typeEntryOf } from '../types.js';
import type { RowMaker, RowMakers, SystemRow } from './scan.js';

const UTF8_ENCODING = 6;
const HIDDEN_PASSWORD = '********';

const intervalOf = (seconds: number): Interval => ({ months: 0, days: 0, micros: seconds * 1e6 });

function roleRow({ oid, name, isAdministrator, canLogin }: RoleEntry): SystemRow {
  return {
    oid,
    rolname: name,
    rolsuper: isAdministrator,
    rolinherit: true,
    rolcreaterole: isAdministrator,
    rolcreatedb: false,
    rolcanlogin: canLogin,
    rolreplication: false,
    rolbypassrls: false,
    rolconnlimit: -1,
    rolpassword: HIDDEN_PASSWORD,
  };
}

const users: RowMaker = ({ roles }) =>
  roles
    .filter((role) => role.canLogin)
    .map(({ oid, name, isAdministrator }) => ({
      usename: name,
      usesysid: oid,
      usecreatedb: false,
      usesuper: isAdministrator,
      userepl: false,
      usebypassrls: false,
      passwd: HIDDEN_PASSWORD,
    }));

function settingRow({ name, value, initial, unit, doc, isChangeable }: SettingEntry): SystemRow {
  const otherType = /^\d+$/.test(initial) ? 'integer' : 'string';
  return {
    name,
    setting: value,
    unit,
    category: isChangeable ? 'Client Connection Defaults' : 'Preset Options',
    short_desc: doc,
    context: isChangeable ? 'user' : 'internal',
    vartype: initial === 'on' || initial === 'off' ? 'bool' : otherType,
    source: value === initial ? 'default' : 'session',
    boot_val: initial,
    reset_val: initial,
    pending_restart: false,
  };
}

const activity: RowMaker = ({ standpoint }) =>
  standpoint.connections().map(({ id, user, application, startedAt, activity }) => ({
    datid: DATABASE_OID,
    datname: DATABASE_NAME,
    pid: id,
    usesysid: roleOid(user),
    usename: user,
    application_name: application,
    backend_start: activity && startedAt,
    xact_start: activity?.transactionStartedAt,
    query_start: activity?.queryStartedAt,
    client_addr: activity?.client?.address,
    client_port: activity?.client?.port,
    state: activity?.state,
    query: activity?.query ?? '<insufficient privilege>',
    backend_type: 'client backend',
  }));

/** Finding a zone's offset takes milliseconds, so that is done only for a query that reads it. */
const timeZones: RowMaker = ({ standpoint: { now } }, scan) =>
  [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])]
    .filter((name) => scan.allows('name', name))
    .map((name) => {
      if (!['abbrev', 'utc_offset', 'is_dst'].some(scan.reads)) return { name };
      const zone = zoneOf(name);
      const year = new Date(Number(now) / 1000).getUTCFullYear();
      const standard = Math.min(...[0, 6].map((month) => zone.offsetAt(Date.UTC(year, month) * 1000)));
      const offset = zone.offsetAt(now);
      const abbrev = scan.reads('abbrev') ? zoneAbbreviation(zone, now) : null;
      return { name, abbrev, utc_offset: intervalOf(offset), is_dst: offset > standard };
    });

export const serverRows: RowMakers = {
  pg_database: () => [
    {
      oid: DATABASE_OID,
      datname: DATABASE_NAME,
      datdba: OWNER_OID,
      encoding: UTF8_ENCODING,
      datlocprovider: 'c',
      datallowconn: true,
      datconnlimit: -1,
      dattablespace: DEFAULT_TABLESPACE_OID,
      datcollate: 'C',
      datctype: 'C.UTF-8',
    },
  ],
  pg_tablespace: () => [{ oid: DEFAULT_TABLESPACE_OID, spcname: 'pg_default', spcowner: OWNER_OID }],
  pg_am: () => [{ oid: HEAP_OID, amname: 'heap', amtype: 't' }],
  pg_roles: ({ roles }) => roles.map(roleRow),
  pg_authid: ({ roles }) => roles.map(roleRow),
  pg_user: users,
  pg_shadow: users,
  pg_settings: ({ standpoint }) => standpoint.settings().map(settingRow),
  pg_stat_activity: activity,
  pg_stat_ssl: ({ standpoint }) =>
    standpoint.connections().map(({ id, activity }) => ({
      pid: id,
      ssl: activity && activity.client?.tls !== undefined,
      ...activity?.client?.tls,
    })),
  pg_stat_database: ({ standpoint }) => [
    { datid: DATABASE_OID, datname: DATABASE_NAME, numbackends: standpoint.connections().length },
  ],
  pg_prepared_statements: ({ standpoint }) =>
    standpoint.preparedStatements().map(({ name, text, parameterTypes, plans }) => ({
      name,
      statement: text,
      parameter_types: parameterTypes.map((type) => typeEntryOf(type).oid),
      generic_plans: plans?.genericPlans ?? 0,
      custom_plans: plans?.customPlans ?? 0,
    })),
  pg_cursors: ({ standpoint }) =>
    standpoint.cursors().map(({ name, text, isHeld, isBinary, isScrollable }) => ({
      name,
      statement: text || null,
      is_holdable: isHeld,
      is_binary: isBinary,
      is_scrollable: isScrollable,
    })),
  pg_timezone_names: timeZones,
  pg_timezone_abbrevs: () =>
    [...ABBREVIATION_OFFSETS].map(([abbrev, seconds]) => ({
      abbrev,
      utc_offset: intervalOf(seconds),
      is_dst: SUMMER_ABBREVIATIONS.has(abbrev),
    })),
};
