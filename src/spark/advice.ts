// One sentence for each failure of Java's that the user of a Spark that we started can mend.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { overheadMb } from './cluster-settings.ts';
import { isLocal } from './launch-settings.ts';
import type { ServerRecord } from './server-state.ts';

type Server = Pick<ServerRecord, 'master' | 'given' | 'home' | 'sharedMetastore'>;

export const NO_TICKET =
  /Client cannot authenticate via:\[[^\]]*KERBEROS|GSS initiate failed|Failed to find any Kerberos tgt/;

/** The first row that fits is taken. */
const ADVICE: [sign: RegExp, sentence: (server: Server) => string][] = [
  [/KerberosAuthException: failure to login: for principal/, refusedKeytab],
  [NO_TICKET, missingTicket],
  [/Class org\.apache\.hadoop\.fs\.s3a\.S3AFileSystem not found/, missingS3],
  [/No FileSystem for scheme "s3n?"/, () => 'Spark reaches S3 under the scheme s3a: write the URI as s3a://….'],
  [
    /killed by YARN for exceeding|beyond the '\w+' memory limit/,
    (server) => `YARN killed a container that used more memory than it had asked for. ${moreOverhead(server)}`,
  ],
  [
    /JavaScript heap out of memory|FatalProcessOutOfMemory/,
    (server) =>
      isLocal(server.master)
        ? 'Node ran out of memory in a task. Set NODE_OPTIONS=--max-old-space-size=8192 and run tragitto spark stop.'
        : `Node ran out of memory on an executor. ${moreOverhead(server)}`,
  ],
  [
    /OutOfMemoryError: (Java heap space|GC overhead)|UNABLE_TO_ACQUIRE_MEMORY|exit code 52\b|Exit status: 52\b/,
    ({ master }) =>
      `Spark ran out of memory. Give it more with ${isLocal(master) ? '' : '--executor-memory or '}--driver-memory.`,
  ],
];

/** For a request that failed with this trace, or without one, for a server that has ended. */
export function adviceFor(server: Server, log: () => string, trace?: string): string | undefined {
  // A trace has five causes at most, and why the metastore could not be reached is the sixth.
  const evidence = trace === undefined || /Unable to instantiate \S+MetaStoreClient/.test(trace) ? log() : trace;
  return ADVICE.find(([sign]) => sign.test(evidence))?.[1](server) ?? adviceForAny(evidence);
}

/** What also holds for a server that somebody else runs, which lacks our client for Hive 4. */
export function adviceForAny(evidence = ''): string | undefined {
  if (!evidence.includes("Invalid method name: 'get_table'")) return undefined;
  return (
    'This Spark’s Hive client is too old for the metastore, which is of Hive 4.0.1 or later. Start Spark with ' +
    'spark.sql.hive.metastore.version at 3.1.3 or later, and spark.sql.hive.metastore.jars naming that Hive’s jars.'
  );
}

function refusedKeytab({ given }: Server): string {
  const [principal, keytab] = [given['spark.kerberos.principal'], given['spark.kerberos.keytab']];
  return `Kerberos did not accept ${principal} with the keytab ${keytab}: try them with kinit -kt.`;
}

/** Red Hat's default caches are in the kernel or in a service, where `klist` finds a ticket and Java does not. */
function missingTicket(): string {
  const { stdout, stderr } = spawnSync('klist', { encoding: 'utf8', timeout: 5000 });
  const kind = /\b(KEYRING|KCM|DIR):/.exec(`${stdout}${stderr}`)?.[1];
  return kind
    ? `Java cannot read Kerberos tickets from a ${kind} cache: export KRB5CCNAME=FILE:/tmp/krb5cc_$(id -u) and run kinit.`
    : 'Spark has no valid Kerberos ticket: run kinit, or give --principal and --keytab.';
}

/** The connector must be of the very Hadoop that Spark has. */
function missingS3({ home, sharedMetastore }: Server): string {
  const [, hadoop = 'VERSION'] = /hadoop-client-api-(\S+)\.jar/.exec(readdirSync(join(home, 'jars')).join(' ')) ?? [];
  return (
    `s3a:// needs Hadoop’s S3 connector: add --conf spark.jars.packages=org.apache.hadoop:hadoop-aws:${hadoop}.` +
    (sharedMetastore ? ' For tables kept there, the metastore service needs it too.' : '')
  );
}

function moreOverhead({ given }: Server): string {
  return `Give the executors more, as with --conf spark.executor.memoryOverhead=${2 * overheadMb(given)}m.`;
}
