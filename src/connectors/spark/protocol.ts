// The part of Spark Connect that is used here. Only field numbers and method names reach the wire, so the names are ours.
import protobuf from 'protobufjs';

const MESSAGES = `
syntax = "proto3";

message Empty {}
message User { string id = 1; }

message Relation {
  Read read = 2;
  Sql sql = 10;
  Rows rows = 11;
  Named named = 16;
  With with = 41;
}
message Read { Files files = 2; }
message Files { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
message Sql { string text = 1; }
message Rows { bytes arrow = 1; string schema = 2; }
message Named { Relation input = 1; string name = 2; }
message With { Relation root = 1; repeated Relation inputs = 2; }

message Plan { Relation root = 1; Command command = 2; }
message Command { View createView = 3; }
message View { Relation input = 1; string name = 2; }

message ExecutePlan {
  message Option { Reattach reattach = 1; }
  message Reattach { bool isAllowed = 1; }
  string session = 1; User user = 2; Plan plan = 3; string client = 4; repeated Option options = 5;
  string operation = 6; string serverSession = 8;
}
message ReattachExecute {
  string session = 1; User user = 2; string operation = 3; string client = 4; string after = 5; string serverSession = 6;
}
message ReleaseExecute {
  message Until { string response = 1; }
  string session = 1; User user = 2; string operation = 3; string client = 4; Empty all = 5; Until until = 6;
  string serverSession = 7;
}
message Progress {
  message Batch { int64 rows = 1; bytes arrow = 2; optional int64 firstRow = 3; }
  Batch batch = 2; string id = 13; Empty complete = 14;
}

message Config {
  message Pair { string key = 1; string value = 2; }
  message Assignment { repeated Pair pairs = 1; }
  message Change { Assignment assign = 1; }
  string session = 1; User user = 2; Change change = 3; string client = 4;
}
message Configured { string serverSession = 4; }
message ReleaseSession { string session = 1; User user = 2; string client = 3; }

// How gRPC carries the details of a failure.
message Status {
  message Detail { string type = 1; bytes value = 2; }
  repeated Detail details = 3;
}
message ErrorInfo { map<string, string> facts = 3; }
`;

export const SERVICE = '/spark.connect.SparkConnectService';

export type Relation =
  | { readonly sql: { readonly text: string } }
  | { readonly rows: { readonly arrow?: Uint8Array; readonly schema?: string } }
  | { readonly read: { readonly files: Files } }
  | { readonly named: Named }
  | { readonly with: { readonly root: Relation; readonly inputs: readonly Relation[] } };

export type Plan = { readonly root: Relation } | { readonly command: { readonly createView: Named } };

interface Named {
  readonly input: Relation;
  readonly name: string;
}

interface Files {
  readonly format: string;
  readonly schema: string;
  readonly options: Readonly<Record<string, string>>;
  readonly paths: readonly string[];
}

export interface SessionHandle {
  readonly session: string;
  readonly user: { readonly id: string };
  /** The program, for the server's logs. */
  readonly client: string;
  /** With it, the server refuses a request rather than serve it in a new session, which would lack our settings. */
  readonly serverSession?: string;
}

export interface OperationHandle extends SessionHandle {
  readonly operation: string;
}

/** By the name of the method. */
export interface Requests {
  Config: SessionHandle & { change: { assign: { pairs: { key: string; value: string }[] } } };
  ExecutePlan: OperationHandle & { plan: Plan; options: { reattach: { isAllowed: true } }[] };
  ReattachExecute: OperationHandle & { after?: string };
  ReleaseExecute: OperationHandle & ({ all: object } | { until: { response: string } });
  ReleaseSession: SessionHandle;
}

export interface ArrowChunk {
  readonly rows?: number;
  readonly arrow: Uint8Array;
  /** Its offset in the whole result. */
  readonly firstRow?: number;
}

export interface Replies {
  Empty: object;
  Configured: { serverSession?: string };
  Progress: { id: string; batch?: ArrowChunk; complete?: object };
  Status: { details?: { type: string; value?: Uint8Array }[] };
  ErrorInfo: { facts?: Record<string, string | undefined> };
}

const { root } = protobuf.parse(MESSAGES, { keepCase: true });

export function encode<Method extends keyof Requests>(method: Method, request: Requests[Method]): Buffer {
  const { buffer, byteOffset, length } = root.lookupType(method).encode(request).finish();
  return Buffer.from(buffer, byteOffset, length);
}

export function decode<Name extends keyof Replies>(name: Name, bytes: Uint8Array): Replies[Name] {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number }) as Replies[Name];
}
