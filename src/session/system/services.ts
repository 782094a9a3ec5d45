import type { SessionServices } from '../../functions/define.js';
import type { StatementContext } from '../statement-context.js';
import { connectionServices } from './connection.js';
import { objectServices } from './objects.js';
import { privilegeServices } from './privileges.js';
import type { Services } from './service.js';

const SERVICES: Services = { ...connectionServices, ...objectServices, ...privilegeServices };

export function sessionServices(context: StatementContext): SessionServices {
  return { call: (name, args) => SERVICES[name](context, ...(args as never[])) ?? null };
}
