import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { randomUUID } from 'node:crypto';
import { basename, join } from 'node:path';
import { commandLineOf, isRunning } from '../processes.ts';
import { withLock } from './lock.ts';

/** What a command needs to know of the server of one warehouse. */
export interface ServerRecord {
  /** Appears on the command lines of the server and its watchdog, so that a reused pid is not taken for them. */
  id: string;
  pid: number;
  watchdogPid?: number;
  port: number;
  token: string;
  master: string;
  /** A hash of the user's launch flags. */
  settings: string;
  startedAt: string;
  /** Where the JVM writes its class archive as it exits, and where that then belongs. */
  archive?: { from: string; to: string };
}

/** The private folder `server/` of a warehouse: the record, the log, and a lease for each command at work. */
export class ServerState {
  readonly folder: string;
  readonly logPath: string;
  private readonly recordPath: string;
  private readonly leases: string;

  constructor(readonly warehouse: string) {
    this.folder = join(warehouse, 'server');
    this.logPath = join(this.folder, 'spark.log');
    this.recordPath = join(this.folder, 'server.json');
    this.leases = join(this.folder, 'leases');
  }

  /** Starting, stopping and leasing happen one at a time. */
  locked<T>(work: () => Promise<T>): Promise<T> {
    mkdirSync(this.leases, { recursive: true, mode: 0o700 });
    return withLock(this.recordPath, work);
  }

  /** The record, if its server is running. */
  running(): ServerRecord | undefined {
    try {
      const record: ServerRecord = JSON.parse(readFileSync(this.recordPath, 'utf8'));
      return isAlive(record) ? record : undefined;
    } catch {
      return undefined;
    }
  }

  write(record: ServerRecord): void {
    writeFileSync(`${this.recordPath}.new`, JSON.stringify(record), { mode: 0o600 });
    renameSync(`${this.recordPath}.new`, this.recordPath);
  }

  clear(): void {
    rmSync(this.recordPath, { force: true });
    rmSync(join(this.folder, 'tmp'), { recursive: true, force: true });
  }

  /** Marks the server as in use until the returned function is called or this process ends. */
  lease(): () => void {
    const path = join(this.leases, `${process.pid}-${randomUUID()}`);
    writeFileSync(path, '');
    return () => rmSync(path, { force: true });
  }

  /** How many commands are using the server. */
  users(): number {
    const leases = readdirSync(this.leases).map((name) => join(this.leases, name));
    const dead = leases.filter((path) => !isRunning(Number.parseInt(basename(path))));
    for (const path of dead) rmSync(path, { force: true });
    return leases.length - dead.length;
  }

  /** Seconds since the last lease was given back. */
  idleS(): number {
    return this.users() > 0 ? 0 : Math.max(0, Date.now() - statSync(this.leases).mtimeMs) / 1000;
  }
}

export function isAlive({ id, pid }: Pick<ServerRecord, 'id' | 'pid'>): boolean {
  return commandLineOf(pid).includes(id);
}
