import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Holds what can be fetched or built again: Spark itself, its class archive and compiled networks. */
export function cacheFolder(): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tragitto');
}

export function dataFolder(): string {
  return resolve(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'tragitto');
}

/** Holds the local metastore and tables. */
export function warehouseFolder(given?: string): string {
  return resolve(given ?? (process.env.TRAGITTO_WAREHOUSE || join(dataFolder(), 'warehouse')));
}
