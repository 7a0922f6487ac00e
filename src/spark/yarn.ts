// What a server's log says of its YARN application. conf/log4j2.properties lets these lines through.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { ServerRecord } from './server-state.ts';

const KILL_TIMEOUT_MS = 60_000;

export function applicationIdIn(log: string): string | undefined {
  return /Submitt(?:ing|ed) application (application_\d+_\d+)/.exec(log)?.[1];
}

/** What a user who waits for the server should be told. */
export function yarnNotes(log: string, listening: boolean): string[] {
  const id = applicationIdIn(log);
  if (id) return [`YARN application ${id}.`];
  const silent = listening ? undefined : /Retrying connect to server: (\S+)\. Already tried 3/.exec(log)?.[1];
  return silent ? [`No answer yet from ${silent}, which HADOOP_CONF_DIR names. Ctrl-C gives up.`] : [];
}

/** `yarn application -kill`, from Spark's own jars. */
export async function killApplication({ home, folders }: ServerRecord, id: string): Promise<void> {
  const command = ['org.apache.hadoop.yarn.client.cli.ApplicationCLI', 'application', '-kill', id];
  const child = spawn('bash', [join(home, 'bin', 'spark-class'), ...command], {
    stdio: 'ignore',
    timeout: KILL_TIMEOUT_MS,
    env: { ...process.env, ...folders, SPARK_HOME: home },
  });
  await once(child, 'close');
}
