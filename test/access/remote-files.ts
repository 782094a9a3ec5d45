// One CSV file, served both as S3 and as WebHDFS would. Its refusals quote the request's token, as real servers may.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

const FILE = Buffer.from('a\n1\n');

export async function startRemoteFiles() {
  let allowed = Infinity;
  const asked: string[] = [];
  let modified = Date.UTC(2024, 0, 1);
  const server = createServer(({ url = '', headers }, response) => {
    const query = new URLSearchParams(url.split('?')[1]);
    asked.push(url);
    const operation = query.get('op');
    if (allowed-- <= 0) {
      const message = `${query.get('delegation') ?? headers['x-amz-security-token']} is not for you, at ${url}`;
      const forHdfs = JSON.stringify({ RemoteException: { exception: 'InvalidToken', message } });
      const forS3 = `<Error><Code>InvalidToken</Code><Message>${message.replaceAll('&', '&amp;')}</Message></Error>`;
      response.writeHead(403).end(operation ? forHdfs : forS3);
    } else if (operation === 'GETFILESTATUS') {
      response.end(JSON.stringify({ FileStatus: { type: 'FILE', length: FILE.length, modificationTime: modified } }));
    } else {
      const about = { 'content-length': FILE.length, etag: `"${modified}"` };
      if (!headers.range) response.writeHead(200, about).end(FILE);
      else response.writeHead(206, { ...about, 'content-range': `bytes 0-3/${FILE.length}` }).end(FILE);
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    host: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    asked,
    /** The file also counts as new, so that nothing of it is remembered. */
    refuseAfter(requests: number): void {
      allowed = requests;
      modified += 1000;
    },
    close(): void {
      server.closeAllConnections();
      server.close();
    },
  };
}
