import { pathToFileURL } from 'node:url';
import { currentUser } from '../connect/channel.ts';
import { nodeToShip, SHIPPED_NODE } from './executor-node.ts';
import type { Settings } from './site.ts';

/** A UDF's process: Node itself, a large city's roads and the cache of routes. An executor runs one for each core. */
const NODE_MB = 768;
const OVERHEAD = 'spark.executor.memoryOverhead';

export function clusterDefaults(given: Settings): Settings {
  if (given['spark.master'] !== 'yarn') return {};
  return {
    // YARN hands out the secret. A shuffle service that was set up without one would refuse it.
    'spark.authenticate': String(given['spark.shuffle.service.enabled'] !== 'true'),
    // Else a server whose application was killed would stay up, and fail every command.
    'spark.yarn.am.clientModeExitOnError': 'true',
  };
}

/** Makes room for Node in each container, unless the user has sized the overhead, and has YARN bring it there. */
export function withNode(settings: Settings, asked: Settings): Settings {
  const heapMb = megabytes(settings['spark.executor.memory'] ?? '1g');
  const jvmMb = settings[OVERHEAD]
    ? megabytes(settings[OVERHEAD])
    : Math.max(384, heapMb * Number(settings[`${OVERHEAD}Factor`] ?? 0.1));
  const overheadMb = Math.ceil(jvmMb + NODE_MB * Number(settings['spark.executor.cores'] ?? 1));
  const sized: Settings = { ...settings, [OVERHEAD]: asked[OVERHEAD] ?? `${overheadMb}m` };
  if (settings['spark.master'] !== 'yarn' || process.env.TRAGITTO_EXECUTOR_NODE) return sized;
  const files = [settings['spark.yarn.dist.files'], `${pathToFileURL(nodeToShip())}#${SHIPPED_NODE}`];
  // On YARN, spark-submit lets the second of these replace the first.
  const all = [...files, settings['spark.files']].filter(Boolean).join();
  return { ...sized, 'spark.yarn.dist.files': all, ...(settings['spark.files'] && { 'spark.files': all }) };
}

/** The name of the user's home folder on the cluster. */
export function hadoopUser(given: Settings): string {
  return given['spark.kerberos.principal']?.split(/[/@]/)[0] ?? (process.env.HADOOP_USER_NAME || currentUser());
}

function megabytes(size: string): number {
  const unit = /[kmgt]/.exec(size.toLowerCase())?.[0] ?? 'm';
  return Number.parseFloat(size) * 1024 ** ('kmgt'.indexOf(unit) - 1);
}
