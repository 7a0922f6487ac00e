import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.ts';
import { NO_TICKET } from './advice.ts';
import { isLocal, type LaunchOptions, type Request, requestOf } from './launch-settings.ts';
import { checkRequest, launch, startWatchdog, terminate, untilListening } from './server-process.ts';
import { isAlive, type ServerRecord, ServerState } from './server-state.ts';
import { readSite } from './site.ts';

export interface LeasedServer {
  record: ServerRecord;
  /** The session to open, which the watchdog ends should this process die. */
  sessionId: string;
  /** The last command to leave a server on a cluster stops it, unless it is kept. */
  release(): Promise<void>;
}

/**
 * The warehouse's server, started if need be. There is one for each warehouse, because the embedded
 * metastore admits one process. A command takes the running one if that has all the settings it asks for.
 */
export async function leaseServer(
  warehouse: string,
  options: LaunchOptions & { keep?: boolean },
  note: (text: string) => void,
): Promise<LeasedServer> {
  const state = new ServerState(warehouse);
  const request = requestOf(options, readSite());
  const sessionId = randomUUID();
  const record = await state
    .locked(async () => {
      const chosen = await choose(state, request, Boolean(options.keep), note);
      if (chosen) state.lease(sessionId);
      return chosen;
    })
    .catch((error: NodeJS.ErrnoException) => {
      throw explainDisk(error, warehouse);
    });
  if (!record) {
    // With a metastore service nothing stands in the way of a second application.
    if (request.sharedMetastore && !isLocal(request.master) && !options.keep) {
      return leaseServer(join(warehouse, 'beside'), options, note);
    }
    throw new InputError(
      `Another command is using the Spark of ${warehouse} with other settings. Wait for it, or give another --warehouse.`,
    );
  }
  try {
    await untilListening(state, record, note);
  } catch (error) {
    state.endLease(sessionId);
    await stopServer(warehouse, (running) => running.id === record.id);
    throw error;
  }
  const release = async (): Promise<void> => {
    state.endLease(sessionId);
    if (record.transient) await stopServer(warehouse, (running) => Boolean(running.transient) && state.users() === 0);
  };
  return { record, sessionId, release };
}

/** Stops the warehouse's server, if one runs and `wanted` still holds once nobody else can interfere. */
export async function stopServer(
  warehouse: string,
  wanted: (record: ServerRecord) => boolean = () => true,
): Promise<boolean> {
  const state = new ServerState(warehouse);
  if (!state.running()) return false;
  return state.locked(async () => {
    const record = state.running();
    if (!record || !wanted(record)) return false;
    await terminate(state, record);
    return true;
  });
}

/** The running server or a new one, with its watchdog; undefined when one that does not fit is in use. */
async function choose(
  state: ServerState,
  request: Request,
  keep: boolean,
  note: (text: string) => void,
): Promise<ServerRecord | undefined> {
  let record = state.running();
  if (!record || !fits(record, request)) {
    checkRequest(request);
    if (record && state.users() > 0) return undefined;
  }
  const reason = record && reasonToRestart(record, request, state);
  if (record && reason) {
    note(reason);
    await terminate(state, record);
    record = undefined;
  }
  const before = record;
  record ??= { ...(await launch(state, request, note)), transient: !isLocal(request.master) };
  if (keep) record = { ...record, transient: false };
  if (!record.watchdogPid || !isAlive({ id: record.id, pid: record.watchdogPid })) {
    record = { ...record, watchdogPid: startWatchdog(state.warehouse, record.id) };
  }
  try {
    if (record !== before) state.write(record);
  } catch (error) {
    if (!before) process.kill(record.pid, 'SIGKILL'); // Without its record nobody could reach or stop it.
    throw error;
  }
  return record;
}

function reasonToRestart(record: ServerRecord, request: Request, state: ServerState): string | undefined {
  if (!fits(record, request)) return 'Restarting Spark with the settings given.';
  // With a keytab Spark signs in again, but its client of the metastore never looks for a new ticket in the cache.
  const hasLostTicket = !record.given['spark.kerberos.keytab'] && state.users() === 0 && NO_TICKET.test(state.log());
  return hasLostTicket ? 'Restarting Spark, whose Kerberos ticket has expired.' : undefined;
}

function fits(record: ServerRecord, { asked, site }: Request): boolean {
  const has: Record<string, string> = { ...record.given, 'spark.master': record.master };
  // Other folders of configuration may mean another cluster. A command that names no master does not mind.
  if (asked['spark.master'] && !isDeepStrictEqual({ ...record.folders }, site.folders)) return false;
  return Object.entries(asked).every(([key, value]) => has[key] === value);
}

export function explainDisk(error: NodeJS.ErrnoException, warehouse: string): Error {
  const causes: Record<string, string> = {
    ENOSPC: 'the disk is full',
    EDQUOT: 'the disk quota is used up',
    EROFS: 'the disk is read-only',
    EACCES: 'permission is denied',
    ENOTDIR: 'it is not a folder',
  };
  const cause = causes[error.code ?? ''];
  if (!cause || (error.path && !error.path.startsWith(warehouse))) return error;
  return new InputError(
    `Cannot write to the warehouse ${warehouse}: ${cause}. Mend that, or give another --warehouse.`,
  );
}
