// What a client sends before its session begins.
import { ByteReader } from '../columnar/wire/byte-reader.js';
import { SqlError, SqlState, unsupported } from '../common/errors.js';
import type { Certificate } from './certificate.js';
import type { Connection } from './connection.js';
import type { MessageWriter } from './message-writer.js';

const PROTOCOL_3_0 = 3 << 16;
const CANCEL_REQUEST = 80_877_102;
const TLS_REQUEST = 80_877_103;
const GSS_REQUEST = 80_877_104;

export interface SessionRequest {
  readonly kind: 'session';
  readonly user: string;
  readonly database?: string;
  readonly settings: readonly (readonly [string, string])[];
}

export interface CancelRequest {
  readonly kind: 'cancel';
  readonly id: number;
  readonly secret: number;
}

/** Answers requests for encryption, and gives what the client came for. */
export async function readStartup(
  connection: Connection,
  certificate?: Certificate,
): Promise<SessionRequest | CancelRequest | undefined> {
  const unanswered = new Set([TLS_REQUEST, GSS_REQUEST]);
  for (let packet = await connection.reader.startup(); packet; packet = await connection.reader.startup()) {
    const input = new ByteReader(packet, SqlState.protocolViolation);
    const code = input.int32();
    if (code === CANCEL_REQUEST) return { kind: 'cancel', id: input.int32(), secret: input.int32() };
    if (!unanswered.delete(code)) return readSessionRequest(code, input, connection.writer);
    if (code === TLS_REQUEST && certificate) {
      connection.startTls(certificate);
      unanswered.clear();
    } else {
      connection.socket.write('N');
    }
  }
  return undefined;
}

function readSessionRequest(version: number, input: ByteReader, writer: MessageWriter): SessionRequest {
  if (version >> 16 !== 3) throw unsupported(`protocol version ${version >>> 16}.${version & 0xffff}`);
  const fields = new Map<string, string>();
  for (let name = input.cstring(); name !== ''; name = input.cstring()) fields.set(name, input.cstring());
  input.expectEnd();
  const { user, database, options = '', replication = 'false', ...rest } = Object.fromEntries(fields);
  if (!user) throw new SqlError(SqlState.invalidAuthorization, 'no user name was given in the start-up packet');
  if (!/^(f|false|off?|no?|0)$/i.test(replication)) throw unsupported('replication');

  const extensions = Object.keys(rest).filter((name) => name.startsWith('_pq_.'));
  if (version !== PROTOCOL_3_0 || extensions.length > 0) writer.negotiateProtocol(PROTOCOL_3_0, extensions);
  const settings = Object.entries(rest).filter(([name]) => !extensions.includes(name));
  return { kind: 'session', user, database: database || undefined, settings: [...settingsIn(options), ...settings] };
}

/** Reads `-c name=value` and `--name=value`, as in PGOPTIONS. A backslash keeps a space inside a word. */
function settingsIn(options: string): [string, string][] {
  const words = (options.match(/(?:\\.|\S)+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const settings: [string, string][] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const option = word === '-c' ? word + (words.shift() ?? '') : word;
    const [, name, value] = /^-[c-]([^=]+)=(.*)$/s.exec(option) ?? [];
    if (name === undefined) throw new SqlError(SqlState.syntaxError, `invalid start-up option: ${option}`);
    settings.push([name.replaceAll('-', '_'), value]);
  }
  return settings;
}
