import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../../src/package-files.ts';
import { installs, javaHome, pathWithoutNode, startDaemon } from './daemon.ts';
import { runProgram } from './programs.ts';

const ISOLATED = `
set -e
ip link set lo up
for folder in "$@"; do mount -t tmpfs tmpfs "$folder"; done
"$SPARK_HOME/bin/spark-submit" --master 'local[2]' --driver-memory 2g --driver-class-path "$CONNECT_JARS/*" \\
  --conf spark.sql.catalogImplementation=hive --conf spark.ui.enabled=false --conf spark.sql.shuffle.partitions=3 \\
  --class org.apache.spark.sql.connect.service.SparkConnectServer spark-internal < /dev/null &
cat
kill -9 $!`;

/**
 * A Spark 3.5 server. It listens on every address and takes no token, so it gets a network of its own,
 * which `cli` enters. Its PATH has no Node, and the folders in `hidden` look empty to it.
 */
export async function startOldSpark(folder, hidden) {
  mkdirSync(folder);
  const asRoot = process.getuid() === 0;
  const unshare = ['unshare', '--net', '--mount', ...(asRoot ? [] : ['--map-root-user'])];
  const { pid, ready, stop } = startDaemon([...unshare, 'bash', '-c', ISOLATED, 'bash', ...hidden], {
    folder,
    pattern: /Spark Connect server started/,
    env: {
      PATH: pathWithoutNode(join(folder, 'bin')),
      JAVA_HOME: javaHome(),
      SPARK_HOME: installs.oldSpark,
      SPARK_LOCAL_IP: '127.0.0.1',
      SPARK_LOCAL_DIRS: join(folder, 'tmp'),
      CONNECT_JARS: installs.connect,
    },
  });
  await ready.catch((error) => stop().then(() => Promise.reject(error)));
  const enter = ['--target', String(pid), '--net', ...(asRoot ? [] : ['--user', '--preserve-credentials'])];
  const command = [...enter, process.execPath, packageFile('bin', 'tragitto.js')];
  return { stop, cli: (args) => runProgram('nsenter', [...command, ...args, '--remote', 'sc://127.0.0.1:15002']) };
}
