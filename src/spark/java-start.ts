// What makes a plain local server quicker: fewer defaults of Hadoop's to parse, and an archive of its classes.
import { zipSync } from 'fflate';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from './folders.ts';
import { isLocal, type Placement, type Request } from './launch-settings.ts';
import type { ServerRecord } from './server-state.ts';

export type JavaStart = Pick<ServerRecord, 'archive'> & Pick<Placement, 'javaOptions' | 'classPath'>;

/** `build` names the Java and the Spark, and `id` the server. */
export function javaStart(build: string, id: string, { master, site, given }: Request): JavaStart {
  if (!isLocal(master) || Object.keys(site.folders).length > 0 || given['spark.driver.extraClassPath']) {
    return { javaOptions: [] };
  }
  mkdirSync(cacheFolder(), { recursive: true });
  const classPath = emptyDefaults(id);
  // The archive halves the time to start. The first server writes it as it exits.
  const digest = createHash('sha256').update(build).update(classPath).digest('hex').slice(0, 12);
  const to = join(cacheFolder(), `classes-${digest}.jsa`);
  const quiet = '-Xlog:cds*=off';
  if (existsSync(to)) return { classPath, javaOptions: [`-XX:SharedArchiveFile=${to}`, quiet] };
  const from = `${to}.${id}`;
  return { classPath, archive: { from, to }, javaOptions: [`-XX:ArchiveClassesAtExit=${from}`, quiet] };
}

/**
 * A jar that hides the defaults of YARN and MapReduce, which local Spark never uses. The embedded metastore would parse
 * them for every statement, and Spark would copy them into every scan. The archive holds only while the jar is untouched.
 */
function emptyDefaults(id: string): string {
  const jar = join(cacheFolder(), 'empty-defaults.jar');
  if (existsSync(jar)) return jar;
  const empty = Buffer.from('<configuration/>');
  writeFileSync(`${jar}.${id}`, zipSync({ 'yarn-default.xml': empty, 'mapred-default.xml': empty }));
  renameSync(`${jar}.${id}`, jar);
  return jar;
}
