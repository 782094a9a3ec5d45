// Loaded into every thread of the server. On SIGUSR2 each collects its garbage, and the sum of what is left is printed.
const { once } = require('node:events');
const { BroadcastChannel, isMainThread } = require('node:worker_threads');

const requests = new BroadcastChannel('load: requests');
const replies = new BroadcastChannel('load: replies');

function measure() {
  // The second collection takes what only the first one's finalizers held.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { heap: heapUsed, buffers: arrayBuffers };
}

if (isMainThread) {
  let workers = 0;
  process.on('worker', (worker) => {
    workers++;
    worker.on('exit', () => workers--);
  });
  process.on('SIGUSR2', async () => {
    const total = { ...measure(), threads: 1 };
    requests.postMessage('measure');
    for (; total.threads <= workers; total.threads++) {
      const [{ data }] = await once(replies, 'message');
      total.heap += data.heap;
      total.buffers += data.buffers;
    }
    console.log(JSON.stringify(total));
  });
} else {
  requests.onmessage = () => replies.postMessage(measure());
}
requests.unref();
replies.unref();
