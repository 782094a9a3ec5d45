// What a failed call means.
import grpc from '@grpc/grpc-js';
import { SqlError, SqlState, toSqlError } from '../../common/errors.js';
import { decode } from './protocol.js';
import { parseRaised } from './sql.js';

const { status } = grpc;

const isCallError = (error: unknown): error is grpc.ServiceError =>
  error instanceof Error && 'metadata' in error && 'details' in error;

function factsOf({ metadata }: grpc.ServiceError): Record<string, string | undefined> {
  const [bytes] = metadata.get('grpc-status-details-bin');
  const details = bytes instanceof Buffer ? decode('Status', bytes).details : [];
  const info = details?.find(({ type }) => type.endsWith('/google.rpc.ErrorInfo'));
  return (info && decode('ErrorInfo', info.value).facts) ?? {};
}

/** Whether it was the connection that failed, so that the query may well be running still. */
export function isBrokenConnection(error: unknown): boolean {
  if (!isCallError(error)) return false;
  const { code, details } = error;
  if (code === status.INTERNAL) return /^(Received RST_STREAM|\[INVALID_CURSOR\.DISCONNECTED\])/.test(details);
  return code === status.UNAVAILABLE || code === status.CANCELLED;
}

/** The server was restarted, or has dropped a session that was idle. */
export function isLostSession(error: unknown): boolean {
  return isCallError(error) && error.details.startsWith('[INVALID_HANDLE.SESSION_');
}

/** Spark's own errors keep their SQLSTATE and message. */
export function sqlErrorOf(error: unknown, endpoint: string): SqlError {
  if (!isCallError(error)) return toSqlError(error);
  const { code, details: message } = error;
  const cluster = `the Spark cluster at ${endpoint}`;
  if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED) {
    return new SqlError(SqlState.invalidAuthorization, `${cluster} refused the login: ${message}`);
  }
  if (isBrokenConnection(error) || code === status.DEADLINE_EXCEEDED || code === status.UNIMPLEMENTED) {
    const hint = 'SET engine = local runs queries without it.';
    return new SqlError(SqlState.unableToConnect, `could not reach ${cluster}`, { detail: message, hint });
  }
  const state = factsOf(error).sqlState ?? /SQLSTATE: (\w{5})/.exec(message)?.[1] ?? SqlState.internalError;
  return parseRaised(message) ?? new SqlError(state, message, { detail: `Reported by ${cluster}.` });
}

export function brokenResult(endpoint: string, detail: string): SqlError {
  return new SqlError(SqlState.connectionFailure, `the result from the Spark cluster at ${endpoint} was cut short`, {
    detail,
  });
}
