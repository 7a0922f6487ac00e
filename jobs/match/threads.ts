// Threads that match in this process, on one copy of the network.
import { Tinypool } from 'tinypool';
import type { Network } from '../../src/network/network.ts';
import { packageFile } from '../../src/package-files.ts';

export interface ThreadData<Data> {
  /** Its bytes, which all threads share. */
  network: Uint8Array;
  data: Data;
}

/** `worker` is a file of jobs/, without its extension. Its default export does one task. */
export function startThreads<Data>(worker: string, count: number, network: Network, data: Data): Tinypool {
  const shared = new Uint8Array(new SharedArrayBuffer(network.bytes.length));
  shared.set(network.bytes);
  return new Tinypool({
    filename: packageFile('dist', 'jobs', `${worker}.js`),
    minThreads: count,
    maxThreads: count,
    // A thread has its next task at hand, and need not wait for the main one.
    concurrentTasksPerWorker: 3,
    workerData: { network: shared, data } satisfies ThreadData<Data>,
    // Flags of the user's program, such as --input-type, are not for these files.
    execArgv: [],
  });
}

/** In a thread, what `startThreads` was given. */
export function threadData<Data>(): ThreadData<Data> {
  return Tinypool.workerData;
}
