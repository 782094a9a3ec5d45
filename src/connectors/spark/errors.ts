// What a failed call means.
import grpc from '@grpc/grpc-js';
import { SqlError, SqlState, toSqlError } from '../../common/errors.js';
import { decode } from './protocol.js';
import { parseRaised } from './sql.js';

const { status } = grpc;

const isCallError = (error: unknown): error is grpc.ServiceError =>
  error instanceof Error && 'metadata' in error && 'details' in error;

/** One of the google.rpc messages that go with a failure, still encoded. */
function detailOf({ metadata }: grpc.ServiceError, name: 'ErrorInfo' | 'RetryInfo'): Uint8Array | undefined {
  const [bytes] = metadata.get('grpc-status-details-bin');
  const details = bytes instanceof Buffer ? decode('Status', bytes).details : [];
  const detail = details?.find(({ type }) => type.endsWith(`/google.rpc.${name}`));
  return detail && (detail.value ?? new Uint8Array());
}

function sqlStateOf(error: grpc.ServiceError): string {
  const info = detailOf(error, 'ErrorInfo');
  const stated = info && decode('ErrorInfo', info).facts?.sqlState;
  return stated ?? /SQLSTATE: (\w{5})/.exec(error.details)?.[1] ?? SqlState.internalError;
}

/** Whether it was the connection that failed, so that the query may well be running still. */
export function isBrokenConnection(error: unknown): boolean {
  if (!isCallError(error)) return false;
  const { code, details } = error;
  // With this, a gateway asks for the call to be made again.
  if (detailOf(error, 'RetryInfo')) return true;
  if (code === status.INTERNAL) return /^(Received RST_STREAM|\[INVALID_CURSOR\.DISCONNECTED\])/.test(details);
  return code === status.UNAVAILABLE || code === status.CANCELLED;
}

/** The server was restarted, or has dropped a session that was idle. */
export function isLostSession(error: unknown): boolean {
  return isCallError(error) && error.details.startsWith('[INVALID_HANDLE.SESSION_');
}

/** The server has given the query up, as it does when nobody has read from it for five minutes. */
export function isLostOperation(error: unknown): boolean {
  return isCallError(error) && /^\[(INVALID_HANDLE\.OPERATION_|INVALID_CURSOR\.POSITION_)/.test(error.details);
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
  // The message of a failed task goes on with Java's stack trace.
  const [summary, trace = ''] = message.split(/(\n\tat .*)/s);
  return (
    parseRaised(message) ?? new SqlError(sqlStateOf(error), summary, { detail: `Reported by ${cluster}.${trace}` })
  );
}

export function brokenResult(endpoint: string, detail: string): SqlError {
  return new SqlError(SqlState.connectionFailure, `the result from the Spark cluster at ${endpoint} was cut short`, {
    detail,
  });
}
