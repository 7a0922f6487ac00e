import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { installs, javaHome, pathWithoutNode, startDaemon } from './daemon.ts';

const ISOLATED = `
set -e
ip link set lo up
for folder in "$@"; do mount -t tmpfs tmpfs "$folder"; done
"$SPARK_HOME/bin/spark-submit" --master 'local[2]' --driver-memory 2g --driver-class-path "$CONNECT_JARS/*" \\
  --conf spark.sql.catalogImplementation=hive --conf spark.ui.enabled=false --conf spark.sql.shuffle.partitions=3 \\
  --conf 'spark.sql.warehouse.dir=old tables' \\
  --class org.apache.spark.sql.connect.service.SparkConnectServer spark-internal < /dev/null &
cat
kill -9 $!
wait`;
const RELAY = `process.stdin.pipe(require('net').connect(15002, '127.0.0.1').setNoDelay()).on('close', () => process.exit()).pipe(process.stdout)`;

/**
 * A Spark 3.5 server. It listens on every address and takes no token, so it gets a network of its own,
 * reached through a relay on our loopback. Its PATH has no Node, and the folders in `hidden` look empty to it.
 * Its tables lie in a folder with a space in its name, which Spark before 3.5.6 shows percent-encoded.
 */
export async function startOldSpark(hidden) {
  const folder = mkdtempSync(join(tmpdir(), 'tragitto-old-spark-'));
  const asRoot = process.getuid() === 0;
  const unshare = ['unshare', '--net', '--mount', ...(asRoot ? [] : ['--map-root-user'])];
  const daemon = startDaemon([...unshare, 'bash', '-c', ISOLATED, 'bash', ...hidden], {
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
  const stop = async () => {
    await daemon.stop();
    const log = readFileSync(join(folder, 'daemon.log'), 'utf8');
    rmSync(folder, { recursive: true, force: true });
    const end = log.search(/Shutdown hook called|Invoking stop\(\)/);
    if (end >= 0)
      throw new Error(`Spark 3.5 stopped by itself after this:\n${log.slice(Math.max(0, end - 8000), end)}`);
  };
  await daemon.ready.catch((error) => stop().then(() => Promise.reject(error)));
  const enter = ['--target', String(daemon.pid), '--net', ...(asRoot ? [] : ['--user', '--preserve-credentials'])];
  const relay = createServer((socket) => {
    const inside = spawn('nsenter', [...enter, process.execPath, '-e', RELAY], { stdio: ['pipe', 'pipe', 'ignore'] });
    pipeline(socket.setNoDelay(), inside.stdin, () => {});
    pipeline(inside.stdout, socket, () => inside.kill());
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  return { url: `sc://127.0.0.1:${relay.address().port}`, stop: () => stop().finally(() => relay.close()) };
}
