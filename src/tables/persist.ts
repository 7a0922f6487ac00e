import { setTimeout as sleep } from 'node:timers/promises';
import { SparkError } from '../connect/index.ts';

const TRIES = 3;

/** Tries again what puts a database back in order. The connection has already waited for a server that is away. */
export async function persist<T>(work: () => Promise<T>): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await work();
    } catch (error) {
      if (tried === TRIES || (error instanceof SparkError && error.condition === 'UNAVAILABLE')) throw error;
      await sleep(100 * tried);
    }
  }
}
