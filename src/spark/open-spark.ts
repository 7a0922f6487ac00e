import { parseAddress } from '../connect/address.ts';
import { quoteName, Session, SparkError } from '../connect/index.ts';
import { InputError } from '../errors.ts';
import { adviceFor, adviceForAny } from './advice.ts';
import { findExecutorNode, shellWord } from './executor-node.ts';
import { warehouseFolder } from './folders.ts';
import { isLocal, LAUNCH_FLAGS, type LaunchOptions } from './launch-settings.ts';
import { leaseServer } from './local-server.ts';
import { addressOf, isAlive, type ServerRecord, ServerState } from './server-state.ts';
import { asArtifacts, onThisDisk, type SessionFiles } from './session-files.ts';
import { watchForExecutors } from './yarn.ts';

export interface SparkOptions extends LaunchOptions {
  remote?: string;
  warehouse?: string;
  /** The database that the session will work in. */
  database?: string;
  /** For `spark start`: ignore SPARK_REMOTE, and leave the server up even on a cluster. */
  keep?: boolean;
}

/** A session on a Spark, with what it takes to run our UDFs there. */
export interface Spark {
  session: Session;
  /** The warehouse or the server, for the user to read. */
  place: string;
  /** False for the warehouse's embedded metastore, which no other engine writes to. */
  sharedMetastore: boolean;
  files: SessionFiles;
  /** The shell word that starts Node on an executor, after shipping whatever that needs. `$1` must be a file of the session. */
  nodeCommand(): Promise<string>;
  /** How many tasks run at once. */
  parallelism(): Promise<number>;
  close(): Promise<void>;
}

interface Opened extends Pick<Spark, 'session' | 'place' | 'sharedMetastore' | 'files' | 'close'> {
  /** Where the executors are: on this machine, on a cluster whose driver is, or behind a server of somebody else's. */
  executors: 'local' | 'cluster' | 'remote';
}

/** SQL settings belong to a session, except these, which a server reads once as it starts. */
const SESSION_SETTING =
  /^spark\.sql\.(?!warehouse\.dir|catalogImplementation|hive\.metastore|extensions|queryExecutionListeners|ui\.|codegen\.cache)/;

const ISOLATION = 'spark.sql.artifact.isolation';

export async function openSpark(options: SparkOptions, note: (text: string) => void): Promise<Spark> {
  const conf = Object.entries(options.conf ?? {});
  const ofSession = Object.fromEntries(conf.filter(([key]) => SESSION_SETTING.test(key)));
  // `spark start` has no job to set them for, so they become the defaults of every session.
  const ofServer = Object.fromEntries(conf.filter(([key]) => options.keep || !(key in ofSession)));
  const launch = { ...options, conf: ofServer };
  const remote = options.remote ?? (options.master || options.keep ? undefined : process.env.SPARK_REMOTE);
  const { session, place, files, close, executors, sharedMetastore } = remote
    ? openRemote(remote, launch, note)
    : await openOwn(launch, note);
  try {
    await session.setConf(ofSession);
    if (executors === 'cluster' && !sharedMetastore && options.database) {
      await warnOfLocalTables(session, options.database, place, note);
    }
  } catch (error) {
    await close();
    throw error;
  }
  let node = executors === 'local' ? Promise.resolve(shellWord(process.execPath)) : undefined;
  return {
    session,
    place,
    sharedMetastore,
    files,
    close,
    nodeCommand: () => (node ??= findExecutorNode(session, note)),
    parallelism: () => parallelismOf(session),
  };
}

function openRemote(url: string, launch: LaunchOptions, note: (text: string) => void): Opened {
  const options = [...Object.keys(LAUNCH_FLAGS), 'propertiesFile'] as (keyof LaunchOptions)[];
  const [flag] = [
    ...options.filter((name) => launch[name] !== undefined).map((name) => name.replace(/[A-Z]/g, '-$&').toLowerCase()),
    ...Object.keys(launch.conf ?? {}).map((key) => `conf ${key}`),
  ];
  if (flag) {
    throw new InputError(
      `--${flag} sets how Spark starts, and --remote (or SPARK_REMOTE) names one that runs. Drop one.`,
    );
  }
  const address = parseAddress(url, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN);
  const session = new Session(address, { isAlive: () => true, advise: adviceForAny }, note);
  return {
    session,
    place: `sc://${address.target}`,
    sharedMetastore: true,
    files: asArtifacts(session),
    executors: 'remote',
    close: () => session.close(),
  };
}

async function openOwn(options: SparkOptions, note: (text: string) => void): Promise<Opened> {
  const warehouse = warehouseFolder(options.warehouse);
  const { record, sessionId, release } = await leaseServer(warehouse, options, note);
  const state = new ServerState(warehouse);
  const log = state.logFromNow();
  const owner = { isAlive: () => isAlive(record), advise: (trace?: string) => adviceFor(record, log, trace) };
  const session = new Session(addressOf(record, sessionId), owner, note);
  const { master, sharedMetastore } = record;
  if (isLocal(master)) await openUnisolated(record, sessionId);
  const endWatch = isLocal(master) ? undefined : watchForExecutors(log, note);
  return {
    session,
    files: isLocal(master) ? onThisDisk(state, sessionId) : asArtifacts(session),
    place: sharedMetastore ? 'the cluster’s metastore' : warehouse,
    executors: isLocal(master) ? 'local' : 'cluster',
    sharedMetastore,
    close: () => session.close().finally(endWatch).finally(release),
  };
}

/**
 * An isolated session has class loaders of its own, so Spark would generate and compile the code of every query anew in
 * each command. A session cannot switch that off for itself, but a copy of one that has tried is born without it.
 * Where that fails, as on Spark 4.0, the session opens on its first use, isolated.
 */
async function openUnisolated(record: ServerRecord, sessionId: string): Promise<void> {
  const model = new Session(addressOf(record, record.id), { isAlive: () => isAlive(record) });
  try {
    await model.setConf({ [`${ISOLATION}.enabled`]: 'false', [`${ISOLATION}.alwaysApplyClassloader`]: 'false' });
    await model.cloneAs(sessionId);
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
  } finally {
    model.disconnect();
  }
}

/** A database that local Spark made lies on this machine's disk, and each executor would write to a disk of its own. */
async function warnOfLocalTables(
  session: Session,
  database: string,
  warehouse: string,
  note: (text: string) => void,
): Promise<void> {
  const rows = await session.run<{ info_value: string }>(`DESCRIBE DATABASE ${quoteName(database)}`).catch(() => []);
  if (!rows.some((row) => row.info_value?.startsWith('file:'))) return;
  note(
    `The tables of ${database} are files of this machine, listed in ${warehouse}. ` +
      'Unless every executor mounts them at the same path, give another --database.',
  );
}

/** Connect has no call for it, but the plan of a range is split that many ways. */
async function parallelismOf(session: Session): Promise<number> {
  return Number(/splits=(\d+)/.exec(await session.range(1).explain())?.[1] ?? 2);
}
