import { isMainThread } from 'node:worker_threads';
import { Pacer } from '../../common/steps.js';

/** Local files are read synchronously, so thousands of them would hold the socket thread. */
export const filePacer = isMainThread ? new Pacer() : undefined;

/** Enough requests at once to hide the delay of a remote file system. */
const WIDTH = 16;

/** The results keep the order of the items. After a failure, no further item is started. */
export async function mapConcurrently<T, R>(items: readonly T[], map: (item: T) => Promise<R>): Promise<R[]> {
  const results = new Array<R>(items.length);
  let next = 0;
  const work = async (): Promise<void> => {
    try {
      while (next < items.length) {
        const index = next++;
        if (index >= WIDTH && filePacer?.isDue) await filePacer.pause();
        results[index] = await map(items[index]);
      }
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: Math.min(WIDTH, items.length) }, work));
  return results;
}

/** Lets only so many tasks run at once, whoever starts them. The others wait in order. */
export class Turns {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  async take<T>(task: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((start) => this.waiting.push(start));
    try {
      return await task();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}
