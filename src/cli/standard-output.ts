import { fstatSync } from 'node:fs';
import { SqlError, SqlState } from '../common/errors.js';

/**
 * A reader that has seen enough, such as head, closes the pipe. That stops the query and is no error. The process
 * goes on, since ending it would silently undo what the script has written.
 */
export class StandardOutput {
  readonly isFile = fstatSync(process.stdout.fd).isFile();
  private isClosed = false;

  constructor() {
    // Each write hears of its own failure.
    process.stdout.on('error', () => {});
  }

  async write(pieces: AsyncIterable<string | Buffer>): Promise<void> {
    if (this.isClosed) return;
    for await (const piece of pieces) {
      const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
        process.stdout.write(piece, done),
      );
      if (!error) continue;
      if (error.code !== 'EPIPE') throw new SqlError(SqlState.ioError, `cannot write the output: ${error.message}`);
      this.isClosed = true;
      return;
    }
  }
}
