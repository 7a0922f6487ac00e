import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../../src/package-files.ts';
import { cacheFolder } from '../../../src/spark/folders.ts';
import { FORMATS, TABLES, VIEWS, words } from '../../support/released.ts';
import { outputOf } from './programs.ts';

const COMMIT = FORMATS[1];

/** The number of rows of every released table and view, and a digest of their released columns. */
export const DIGESTS = `SELECT name, rows, digest FROM (${Object.entries({ ...TABLES, ...VIEWS })
  .map(([name, columns], i) => {
    const row = `to_json(struct(${words(columns).map((column) => `\`${column.split(':')[0]}\``)}))`;
    return `SELECT ${i} AS i, '${name}' AS name, count(*) AS rows, sum(bigint(hash(${row}))) AS digest FROM ${name}`;
  })
  .join(' UNION ALL ')}) ORDER BY i`;

/** Why the release cannot be built here, if it cannot. */
export function historyProblem() {
  const { status } = spawnSync('git', ['cat-file', '-e', `${COMMIT}^{commit}`], { cwd: packageFile() });
  return status === 0 ? undefined : `this checkout lacks the commit ${COMMIT}. Fetch it with: git fetch --unshallow`;
}

/** Builds the release and runs its demo, which fills every table. That takes minutes, so it is kept in the cache folder. */
export async function releasedWarehouse() {
  const folder = join(cacheFolder(), `release-${COMMIT}`);
  const [source, warehouse, digests] = ['source', 'warehouse', 'digests.json'].map((name) => join(folder, name));
  if (!existsSync(digests)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(source, { recursive: true });
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^npm_(?!config_registry)/.test(name)),
    );
    await outputOf('sh', ['-c', 'git archive "$0" | tar -x -C "$1" && make -C "$1" build', COMMIT, source], {
      cwd: packageFile(),
      env,
    });
    const tragitto = (...args) =>
      outputOf(process.execPath, [join(source, 'bin', 'tragitto.js'), ...args, '--warehouse', warehouse, '--json']);
    let read;
    try {
      await tragitto('demo', '--out', join(folder, 'demo'));
      // A table that has been replaced lies in a folder of another name.
      await tragitto('import', 'sites', join(folder, 'demo', 'inputs', 'stations.csv'));
      read = await tragitto('sql', DIGESTS);
    } finally {
      await tragitto('spark', 'stop');
    }
    rmSync(source, { recursive: true });
    writeFileSync(digests, read);
  }
  return { warehouse, inputs: join(folder, 'demo', 'inputs'), digests: JSON.parse(readFileSync(digests, 'utf8')) };
}
