import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Address } from '../connect/address.ts';
import { commandLineOf, isRunning } from '../processes.ts';
import { withLock } from './lock.ts';
import type { Settings } from './site.ts';

/** What a command needs to know of the server of one warehouse. */
export interface ServerRecord {
  /** Appears on the command lines of the server and its watchdog, so that a reused pid is not taken for them. */
  id: string;
  pid: number;
  watchdogPid?: number;
  port: number;
  token: string;
  master: string;
  /** The folder of its Spark. */
  home: string;
  /** The site's and the user's settings, and the site's folders of configuration. */
  given: Settings;
  folders: Settings;
  sharedMetastore: boolean;
  /** True for a server on a cluster that stops as soon as no command uses it. */
  transient?: boolean;
  startedAt: string;
  /** Of the warehouse that it was written in. Release 82883f1 wrote none. */
  folderId?: string;
  /** Where the JVM writes its class archive as it exits, and where that then belongs. */
  archive?: { from: string; to: string };
}

/** The private folder `server/` of a warehouse: the record, the log, and a lease for each command at work. */
export class ServerState {
  readonly folder: string;
  readonly logPath: string;
  readonly recordPath: string;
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
      // The record in a copy of a warehouse names the original's server.
      const isOurs = record.folderId === undefined || record.folderId === this.folderId();
      return isOurs && isAlive(record) ? record : undefined;
    } catch {
      return undefined;
    }
  }

  /** It outlasts a move, but not a copy. */
  private folderId(): string {
    const { dev, ino } = statSync(this.warehouse, { bigint: true });
    return `${dev}:${ino}`;
  }

  write(record: ServerRecord): void {
    writeFileSync(`${this.recordPath}.new`, JSON.stringify({ ...record, folderId: this.folderId() }), { mode: 0o600 });
    renameSync(`${this.recordPath}.new`, this.recordPath);
  }

  clear(): void {
    rmSync(this.recordPath, { force: true });
    rmSync(join(this.folder, 'tmp'), { recursive: true, force: true });
  }

  /** The log from this byte on. */
  log(from = 0): string {
    const bytes = Buffer.alloc(Math.max(0, this.logSize() - from));
    if (bytes.length === 0) return '';
    const file = openSync(this.logPath, 'r');
    try {
      return bytes.toString('utf8', 0, readSync(file, bytes, { position: from }));
    } finally {
      closeSync(file);
    }
  }

  /** Gives a reader of what is logged from now on. */
  logFromNow(): () => string {
    const from = this.logSize();
    return () => this.log(from);
  }

  private logSize(): number {
    return statSync(this.logPath, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** Marks the server as in use by a session, until `endLease` or the end of this process. */
  lease(sessionId: string): void {
    writeFileSync(join(this.leases, `${process.pid}-${sessionId}`), '');
  }

  endLease(sessionId: string, pid = process.pid): void {
    rmSync(this.filesOf(sessionId), { recursive: true, force: true });
    rmSync(join(this.leases, `${pid}-${sessionId}`), { force: true });
  }

  /** The folder for the files of a session's UDFs. */
  filesOf(sessionId: string): string {
    return join(this.folder, 'tmp', `files-${sessionId}`);
  }

  /** How many commands are using the server. */
  users(): number {
    return readdirSync(this.leases).filter((name) => isRunning(Number.parseInt(name))).length;
  }

  /** Removes the leases of commands that have died, and gives their sessions. */
  takeAbandoned(): string[] {
    const dead = readdirSync(this.leases).filter((name) => !isRunning(Number.parseInt(name)));
    return dead.map((name) => {
      const sessionId = name.slice(name.indexOf('-') + 1);
      this.endLease(sessionId, Number.parseInt(name));
      return sessionId;
    });
  }

  /** Seconds since the last lease was given back. */
  idleS(): number {
    return this.users() > 0 ? 0 : Math.max(0, Date.now() - statSync(this.leases).mtimeMs) / 1000;
  }
}

export function isAlive({ id, pid }: Pick<ServerRecord, 'id' | 'pid'>): boolean {
  // A command line reads as empty for an instant whenever one of Spark's scripts hands over to the next.
  for (let tries = 0; tries < 20 && exists(pid); tries++) {
    const commandLine = commandLineOf(pid);
    if (commandLine === undefined) return true;
    if (commandLine) return commandLine.includes(id);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }
  return false;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export function addressOf({ port, token }: ServerRecord, sessionId?: string): Address {
  return { target: `127.0.0.1:${port}`, tls: false, token, sessionId, headers: {} };
}
