// Between binary values, Buffers and strings.

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** One character a byte, so that what works on strings serves binary too. */
export const latin1Of = (bytes: Uint8Array): string => bufferOf(bytes).toString('latin1');

/** A copy, since a small Buffer is a view of a pool that would cross to other threads with it. */
export const bytesOf = (text: string, encoding: BufferEncoding): Uint8Array =>
  new Uint8Array(Buffer.from(text, encoding));

export const joinBytes = (parts: readonly Uint8Array[]): Uint8Array => new Uint8Array(Buffer.concat(parts));
