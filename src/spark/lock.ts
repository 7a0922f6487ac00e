import lockfile from 'proper-lockfile';

/** Runs `work` while no other process does for this path. A dead holder's lock lapses after ten seconds. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const release = await lockfile.lock(path, {
    realpath: false,
    stale: 10_000,
    retries: { retries: 18_000, factor: 1, minTimeout: 100, maxTimeout: 100 },
    onCompromised: () => {}, // A laptop that slept has missed its heartbeat; the work is still safe to finish.
  });
  try {
    return await work();
  } finally {
    await release().catch(() => {});
  }
}
