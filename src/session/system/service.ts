import type { Value } from '../../columnar/values.js';
import type { StatementContext } from '../statement-context.js';

/** The session's half of a function in functions/system, whose signature has settled the types of the arguments. */
export type Service = (context: StatementContext, ...args: never[]) => Value | undefined;

export type Services = Readonly<Record<string, Service>>;
