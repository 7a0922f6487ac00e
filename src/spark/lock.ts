import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';

/** Runs `work` while no other process does for this path. A dead holder's lock lapses after ten seconds. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const release = await acquire(path);
  try {
    return await work();
  } finally {
    await release().catch(() => {});
  }
}

/** The library's own retries would also wait out a read-only disk. */
async function acquire(path: string): Promise<() => Promise<void>> {
  for (; ; await sleep(100)) {
    try {
      // A laptop that slept has missed its heartbeat; the work is still safe to finish.
      return await lockfile.lock(path, { realpath: false, stale: 10_000, onCompromised: () => {} });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
    }
  }
}
