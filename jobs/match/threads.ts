// Threads that match in this process.
import { Tinypool } from 'tinypool';
import type { Network } from '../../src/network/network.ts';
import { packageFile } from '../../src/package-files.ts';

export interface ThreadData<Data> {
  /** Its bytes, which all threads share. */
  network: Uint8Array;
  data: Data;
}

export interface ThreadOptions {
  /** A file of jobs/, without its extension. Its default export does one task. */
  worker: string;
  count: number;
  /** With more than one, a thread need not wait for the main one, but a slow task holds up those behind it. */
  tasksAThread: number;
}

export function startThreads<Data>(
  { worker, count, tasksAThread }: ThreadOptions,
  network: Network,
  data: Data,
): Tinypool {
  const shared = new Uint8Array(new SharedArrayBuffer(network.bytes.length));
  shared.set(network.bytes);
  return new Tinypool({
    filename: packageFile('dist', 'jobs', `${worker}.js`),
    minThreads: count,
    maxThreads: count,
    concurrentTasksPerWorker: tasksAThread,
    workerData: { network: shared, data } satisfies ThreadData<Data>,
    // Flags of the user's program, such as --input-type, are not for these files.
    execArgv: [],
  });
}

/** In a thread, what `startThreads` was given. */
export function threadData<Data>(): ThreadData<Data> {
  return Tinypool.workerData;
}
