import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { SqlError, SqlState } from '../common/errors.js';
import type { ClientAddress } from '../session/session.js';
import type { Certificate } from './certificate.js';
import { MessageReader } from './message-reader.js';
import { MessageWriter } from './message-writer.js';

/** How long a closing connection may take to read its last message. */
const LINGER_MS = 1000;

/** An error on a socket closes it, and that is all there is to know. */
function ignoreErrors<S extends Socket>(socket: S): S {
  return socket.on('error', () => socket.destroy());
}

/** One client's socket. Starting TLS replaces its reader and writer. */
export class Connection {
  reader: MessageReader;
  writer: MessageWriter;
  channelBinding?: Buffer;
  private secured?: TLSSocket;

  constructor(private readonly plain: Socket) {
    this.reader = new MessageReader(ignoreErrors(plain));
    this.writer = new MessageWriter(plain);
  }

  get socket(): Socket {
    return this.secured ?? this.plain;
  }

  get client(): ClientAddress {
    const { secured, plain } = this;
    const tls = secured && { version: secured.getProtocol() ?? '', cipher: secured.getCipher().name };
    return { address: plain.remoteAddress ?? '', port: plain.remotePort ?? 0, tls };
  }

  /** Answers a request for encryption with yes. */
  startTls(certificate: Certificate): void {
    // Someone in between could have put those bytes there, to be taken for the client's.
    if (!this.reader.isEmpty) {
      throw new SqlError(SqlState.protocolViolation, 'received unencrypted data after SSL request');
    }
    this.reader.detach();
    this.plain.write('S');
    this.secured = ignoreErrors(certificate.secure(this.plain));
    this.channelBinding = certificate.channelBinding;
    this.reader = new MessageReader(this.secured);
    this.writer = new MessageWriter(this.secured);
  }

  /** Sends what is left, and then `reason`. It may be called more than once. */
  end(reason?: SqlError): void {
    const { socket, writer } = this;
    if (socket.writableEnded || socket.destroyed) return;
    if (reason) writer.error(reason, 'FATAL');
    writer.flush();
    socket.end();
    setTimeout(() => socket.destroy(), LINGER_MS).unref();
  }
}
