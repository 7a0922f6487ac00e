import { spawn } from 'node:child_process';
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, TragittoError } from '../errors.ts';
import { packageFile } from '../package-files.ts';
import { cacheFolder } from './folders.ts';
import { findSpark } from './install.ts';
import { checkJava } from './java.ts';
import { DEFAULT_MASTER, type LaunchOptions, serverArguments, userArguments } from './launch-settings.ts';
import { isAlive, type ServerRecord, ServerState } from './server-state.ts';

const START_TIMEOUT_MS = 600_000;
const STOP_TIMEOUT_MS = 90_000;

export interface LeasedServer {
  record: ServerRecord;
  release(): void;
}

/**
 * The warehouse's server, started if need be. There is one for each warehouse, because the embedded
 * metastore admits one process. A command without launch flags takes whichever is running.
 */
export async function leaseServer(
  warehouse: string,
  options: LaunchOptions,
  note: (text: string) => void,
): Promise<LeasedServer> {
  const state = new ServerState(warehouse);
  const flags = userArguments(options);
  const settings = digest(JSON.stringify(flags));
  const leased = await state.locked(async () => {
    let record = state.running();
    if (record && (flags.length > 0 || options.master) && record.settings !== settings) {
      if (state.users() > 0) {
        throw new InputError(
          `Another command is using the Spark of ${warehouse} with other settings. Wait for it, or give another --warehouse.`,
        );
      }
      note('Restarting Spark with the settings given.');
      await terminate(state, record);
      record = undefined;
    }
    record ??= await launch(state, options, settings, note);
    if (!record.watchdogPid || !isAlive({ id: record.id, pid: record.watchdogPid })) {
      state.write({ ...record, watchdogPid: startWatchdog(warehouse, record.id) });
    }
    return { record, release: state.lease() };
  });
  try {
    await untilListening(state, leased.record);
    return leased;
  } catch (error) {
    leased.release();
    throw error;
  }
}

/** Stops the warehouse's server, if one runs and `wanted` still holds once nobody else can interfere. */
export async function stopServer(warehouse: string, wanted: () => boolean = () => true): Promise<boolean> {
  const state = new ServerState(warehouse);
  if (!state.running()) return false;
  return state.locked(async () => {
    const record = state.running();
    if (!record || !wanted()) return false;
    await terminate(state, record);
    return true;
  });
}

async function launch(
  state: ServerState,
  options: LaunchOptions,
  settings: string,
  note: (text: string) => void,
): Promise<ServerRecord> {
  const java = checkJava();
  const home = await findSpark(note);
  note('Starting Spark. It stays up for the next commands and stops when idle.');
  state.clear();
  mkdirSync(join(state.folder, 'tmp'));
  const id = randomUUID();
  const port = await freePort();
  const token = randomBytes(32).toString('hex');

  // A class archive halves the time to start. The first server writes one as it exits.
  const to = join(cacheFolder(), `classes-${digest(java + home)}.jsa`);
  const archive = existsSync(to) ? undefined : { from: `${to}.${id}`, to };
  mkdirSync(dirname(to), { recursive: true });
  const javaOptions = [
    archive ? `-XX:ArchiveClassesAtExit=${archive.from}` : `-XX:SharedArchiveFile=${to}`,
    '-Xlog:cds*=off',
  ];

  const log = openSync(state.logPath, 'w', 0o600);
  const { warehouse, folder } = state;
  const args = serverArguments(options, { id, port, warehouse, folder, javaOptions });
  const child = spawn('bash', [join(home, 'bin', 'spark-submit'), ...args], {
    cwd: warehouse,
    detached: true,
    stdio: ['ignore', log, log],
    env: {
      ...process.env,
      SPARK_HOME: home,
      SPARK_REMOTE: undefined,
      SPARK_LOCAL_IP: '127.0.0.1',
      SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
    },
  });
  closeSync(log);
  await once(child, 'spawn');
  child.unref();
  const master = options.master ?? DEFAULT_MASTER;
  return { id, pid: child.pid!, port, token, master, settings, startedAt: new Date().toISOString(), archive };
}

function startWatchdog(warehouse: string, id: string): number | undefined {
  const script = packageFile('dist', 'src', 'spark', 'watchdog.js');
  const child = spawn(process.execPath, [script, warehouse, id], { cwd: warehouse, detached: true, stdio: 'ignore' });
  child.unref();
  return child.pid;
}

async function untilListening(state: ServerState, record: ServerRecord): Promise<void> {
  // Twice in a row, because a command line reads as empty for an instant while the script becomes the JVM.
  let missed = 0;
  for (const deadline = Date.now() + START_TIMEOUT_MS; missed < 2 && Date.now() < deadline; await sleep(100)) {
    if (await accepts(record.port)) return;
    missed = isAlive(record) ? 0 : missed + 1;
  }
  await stopServer(state.warehouse);
  const lines = readFileSync(state.logPath, 'utf8').split('\n');
  const cause = lines.findLast((line) => /^(Caused by|Exception|Error|Invalid)/.test(line)) ?? 'it gave no reason';
  throw new TragittoError(`Spark did not start (${cause.trim()}). Its log is ${state.logPath}.`);
}

async function terminate(state: ServerState, record: ServerRecord): Promise<void> {
  const signal = (pid: number | undefined, name: NodeJS.Signals): void => {
    if (pid && pid !== process.pid && isAlive({ id: record.id, pid })) process.kill(pid, name);
  };
  signal(record.pid, 'SIGTERM');
  const deadline = Date.now() + STOP_TIMEOUT_MS;
  while (isAlive(record)) {
    if (Date.now() > deadline) signal(record.pid, 'SIGKILL');
    await sleep(100);
  }
  const { archive } = record;
  if (archive && existsSync(archive.from) && Date.now() < deadline) renameSync(archive.from, archive.to);
  signal(record.watchdogPid, 'SIGTERM');
  state.clear();
}

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
