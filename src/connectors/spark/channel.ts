// gRPC calls to one Spark Connect server.
import grpc from '@grpc/grpc-js';
import type { SparkAddress } from './address.js';
import { decode, encode, type Replies, type Requests, SERVICE } from './protocol.js';

export class Channel {
  readonly endpoint: string;
  private readonly client: grpc.Client;
  private readonly metadata = new grpc.Metadata();

  constructor({ endpoint, usesTls, authorities, token, headers, keepAliveMs, isLoopback }: SparkAddress) {
    this.endpoint = endpoint;
    const credentials = usesTls ? grpc.credentials.createSsl(authorities) : grpc.credentials.createInsecure();
    this.client = new grpc.Client(`dns:${endpoint}`, credentials, {
      'grpc.max_receive_message_length': -1,
      'grpc.initial_reconnect_backoff_ms': 100,
      'grpc.max_reconnect_backoff_ms': 500,
      'grpc.keepalive_time_ms': keepAliveMs,
      'grpc.enable_http_proxy': isLoopback ? 0 : 1,
      'grpc.service_config_disable_resolution': 1,
      'grpc.enable_retries': 0,
      // The default of 64 KB would cost a round trip for each such piece of a result.
      'grpc-node.flow_control_window': 4 * 2 ** 20,
    });
    for (const [name, value] of headers) this.metadata.set(name, value);
    if (token !== undefined) this.metadata.set('authorization', `Bearer ${token}`);
  }

  call<Method extends keyof Requests, Reply extends keyof Replies>(
    method: Method,
    request: Requests[Method],
    reply: Reply,
    timeoutMs: number,
  ): Promise<Replies[Reply]> {
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(
        `${SERVICE}/${method}`,
        () => encode(method, request),
        (bytes) => decode(reply, bytes),
        request,
        this.metadata.clone(),
        { deadline: Date.now() + timeoutMs },
        (error, answer) => (error ? reject(error) : resolve(answer as Replies[Reply])),
      );
    });
  }

  /** HTTP/2's flow control holds the server back while the responses are not read. */
  async *stream<Method extends 'ExecutePlan' | 'ReattachExecute'>(
    method: Method,
    request: Requests[Method],
    signal: AbortSignal,
  ): AsyncGenerator<Replies['Progress']> {
    signal.throwIfAborted();
    const call = this.client.makeServerStreamRequest(
      `${SERVICE}/${method}`,
      () => encode(method, request),
      (bytes) => decode('Progress', bytes),
      request,
      this.metadata.clone(),
    );
    const cancel = (): void => call.cancel();
    signal.addEventListener('abort', cancel);
    // Cancelling is reported as an error, when the loop below may have gone.
    call.on('error', () => {});
    try {
      yield* call;
    } finally {
      signal.removeEventListener('abort', cancel);
      cancel();
    }
  }

  close(): void {
    this.client.close();
  }
}
