import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import startSpark from '../../support/start-spark.mjs';

const OLD_SPARK = '3.5.5';
const POM = 'test/cluster/hadoop/pom.xml';
const PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';

/** Installs what the tests need into the cache folder, once, and starts the local Spark that results are held against. */
export default async function setUp() {
  for (const name of ['HADOOP_CONF_DIR', 'YARN_CONF_DIR', 'SPARK_CONF_DIR']) delete process.env[name];
  const { findSpark, installSpark } = await import('../../../dist/src/spark/install.js');
  const { cacheFolder } = await import('../../../dist/src/spark/folders.js');
  const hadoop = join(
    cacheFolder(),
    `hadoop-${createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 12)}`,
  );
  // The pyspark package of 3.5 lacks the Connect server.
  const connect = join(cacheFolder(), `spark-connect-${OLD_SPARK}`);
  const [spark, oldSpark] = await Promise.all([
    findSpark(console.error),
    installSpark(OLD_SPARK, console.error),
    // One after the other, because they share Maven's repository.
    fetchJars(hadoop, [`${PLUGIN}:copy-dependencies`]).then(() =>
      fetchJars(connect, [`${PLUGIN}:copy`, `-Dartifact=org.apache.spark:spark-connect_2.12:${OLD_SPARK}`]),
    ),
  ]);
  process.env.TRAGITTO_TEST_INSTALLS = JSON.stringify({ spark, oldSpark, hadoop, connect });
  startSpark();
}

async function fetchJars(folder, goal) {
  if (existsSync(folder)) return;
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  await promisify(execFile)('mvn', ['-B', '-q', '-f', POM, ...goal, `-DoutputDirectory=${partial}`]).catch((error) => {
    throw new Error(`The cluster tests need Maven, and it failed: ${error.stdout || error.message}`);
  });
  renameSync(partial, folder);
}
