import { parseAddress } from '../connect/address.ts';
import { Session } from '../connect/index.ts';
import { InputError } from '../errors.ts';
import { warehouseFolder } from './folders.ts';
import { type LaunchOptions, userArguments } from './launch-settings.ts';
import { leaseServer } from './local-server.ts';
import { isAlive } from './server-state.ts';

export interface SparkOptions extends LaunchOptions {
  remote?: string;
  warehouse?: string;
  /** Ignore SPARK_REMOTE. */
  own?: boolean;
}

/** A session on a Spark, with what it takes to run our UDFs there. */
export interface Spark {
  session: Session;
  /** The warehouse or the server, for the user to read. */
  place: string;
  /** The shell word that starts Node on an executor, after shipping whatever that needs. */
  nodeCommand(): Promise<string>;
  /** How many tasks run at once. */
  parallelism(): Promise<number>;
  close(): Promise<void>;
}

/** SQL settings belong to a session, except these, which a server reads once as it starts. */
const SESSION_SETTING =
  /^spark\.sql\.(?!warehouse\.dir|catalogImplementation|hive\.metastore|extensions|queryExecutionListeners|ui\.|codegen\.cache)/;

export async function openSpark(options: SparkOptions, note: (text: string) => void): Promise<Spark> {
  const conf = Object.entries(options.conf ?? {});
  const launch = { ...options, conf: Object.fromEntries(conf.filter(([key]) => !SESSION_SETTING.test(key))) };
  const remote = options.remote ?? (options.master || options.own ? undefined : process.env.SPARK_REMOTE);
  const spark = remote ? openRemote(remote, launch) : await openOwn(launch, note);
  try {
    await spark.session.setConf(Object.fromEntries(conf.filter(([key]) => SESSION_SETTING.test(key))));
  } catch (error) {
    await spark.close();
    throw error;
  }
  return { ...spark, parallelism: () => parallelismOf(spark.session) };
}

function openRemote(url: string, launch: LaunchOptions): Omit<Spark, 'parallelism'> {
  const [flag, value] = launch.master ? ['--master'] : userArguments(launch);
  if (flag) {
    const what = flag === '--conf' ? `--conf ${value.split('=')[0]}` : flag;
    throw new InputError(
      `${what} sets how Spark starts, and --remote (or SPARK_REMOTE) names one that runs. Drop one.`,
    );
  }
  const address = parseAddress(url, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN);
  const session = new Session(address);
  return { session, place: `sc://${address.target}`, nodeCommand: async () => 'node', close: () => session.close() };
}

async function openOwn(options: SparkOptions, note: (text: string) => void): Promise<Omit<Spark, 'parallelism'>> {
  const warehouse = warehouseFolder(options.warehouse);
  const { record, release } = await leaseServer(warehouse, options, note);
  const address = { target: `127.0.0.1:${record.port}`, tls: false, token: record.token, headers: {} };
  const session = new Session(address, () => isAlive(record));
  return {
    session,
    place: warehouse,
    nodeCommand: async () => `'${process.execPath.replaceAll("'", `'\\''`)}'`,
    close: () => session.close().finally(release),
  };
}

/** Connect has no call for it, but the plan of a range is split that many ways. */
async function parallelismOf(session: Session): Promise<number> {
  return Number(/splits=(\d+)/.exec(await session.range(1).explain())?.[1] ?? 2);
}
