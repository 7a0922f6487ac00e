import { availableParallelism, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { packageFile } from '../package-files.ts';

/** The flags of `spark-submit` that a user may give. */
export interface LaunchOptions {
  master?: string;
  conf?: Record<string, string>;
  propertiesFile?: string;
  name?: string;
  queue?: string;
  numExecutors?: number;
  executorCores?: number;
  executorMemory?: string;
  driverMemory?: string;
}

export const DEFAULT_MASTER = 'local[*]';

/** The user's flags as `spark-submit` arguments. Two commands with the same ones can share a server. */
export function userArguments(options: LaunchOptions): string[] {
  const flags = {
    '--master': options.master === DEFAULT_MASTER ? undefined : options.master,
    '--properties-file': options.propertiesFile && resolve(options.propertiesFile),
    '--name': options.name,
    '--queue': options.queue,
    '--num-executors': options.numExecutors,
    '--executor-cores': options.executorCores,
    '--executor-memory': options.executorMemory,
    '--driver-memory': options.driverMemory,
  };
  const given = Object.entries(flags).filter(([, value]) => value !== undefined);
  return [...given.flatMap(([flag, value]) => [flag, String(value)]), ...confArguments(options.conf ?? {})];
}

/** All arguments of the server. Of two settings of one name the later wins: defaults, the user's, then access. */
export function serverArguments(
  options: LaunchOptions,
  server: { id: string; port: number; warehouse: string; folder: string; javaOptions: string[] },
): string[] {
  const temporary = join(server.folder, 'tmp');
  const javaOptions = [
    '-XX:+UseParallelGC',
    `-Dlog4j2.configurationFile=${packageFile('conf', 'log4j2.properties')}`,
    `-Dderby.stream.error.file=${join(server.folder, 'derby.log')}`,
    `-Djava.io.tmpdir=${temporary}`,
    ...server.javaOptions,
  ];
  const defaults = {
    'spark.app.name': 'tragitto',
    'spark.master': 'local[*,2]', // Local Spark tries a failed task again only when its master says so.
    'spark.driver.memory': `${Math.round(Math.min(8, Math.max(1.5, totalmem() / 2 ** 30 / 4)) * 1024)}m`,
    'spark.driver.defaultJavaOptions': javaOptions.map(quoteJavaOption).join(' '),
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.authenticate': 'true',
    'spark.ui.enabled': 'false',
    'spark.sql.catalogImplementation': 'hive',
    'spark.sql.warehouse.dir': join(server.warehouse, 'tables'),
    // Relative to the server's working folder, which is the warehouse.
    'spark.hadoop.javax.jdo.option.ConnectionURL': 'jdbc:derby:;databaseName=metastore;create=true',
    'spark.hadoop.hive.exec.scratchdir': join(temporary, 'hive'),
    'spark.sql.shuffle.partitions': String(4 * availableParallelism()),
    'spark.sql.codegen.cache.maxEntries': '1000',
    'spark.connect.progress.reportInterval': '1s',
    // The work of a client that was killed stops soon after.
    'spark.connect.execute.manager.detachedTimeout': '30s',
    'spark.connect.execute.manager.maintenanceInterval': '5s',
  };
  const access = {
    'spark.connect.grpc.binding.address': '127.0.0.1',
    'spark.connect.grpc.binding.port': String(server.port),
    'spark.connect.grpc.port.maxRetries': '0',
    'spark.tragitto.server': server.id,
  };
  return [
    '--class',
    'org.apache.spark.sql.connect.service.SparkConnectServer',
    ...confArguments(defaults),
    ...userArguments(options),
    ...confArguments(access),
    'spark-internal',
  ];
}

function confArguments(conf: Record<string, string>): string[] {
  return Object.entries(conf).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
}

function quoteJavaOption(option: string): string {
  return `"${option.replace(/["\\]/g, '\\$&')}"`;
}
