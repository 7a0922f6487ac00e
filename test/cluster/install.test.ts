import { beforeAll, expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../src/package-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { outputOf } from './support/programs.ts';
import { DRIVES, writeTown } from '../support/small-town.ts';

const scratch = scratchFolder();
const town = writeTown(scratch);
const { database } = testDatabase('installed');
// Without what `npm run` adds, which would lead npm back to the checkout.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(?!config_registry)/.test(name)));
env.PATH = env.PATH.replace(/[^:]*node_modules\/\.bin:/g, '');

async function install(name, source) {
  const cwd = dirname(scratch.write(`${name}/package.json`, '{ "private": true, "type": "module" }'));
  await outputOf('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source], { cwd, env });
  const tragitto = async (...args) =>
    JSON.parse(await outputOf('npx', ['--no', 'tragitto', ...args, '--database', database, '--json'], { cwd, env }));
  return { cwd, tragitto };
}

let packed, cloned;
beforeAll(async () => {
  const pack = ['pack', '--ignore-scripts', '--pack-destination', scratch.folder];
  const tarball = (await outputOf('npm', pack, { cwd: packageFile(), env })).trim().split('\n').at(-1);
  [packed, cloned] = await Promise.all([
    install('from a tarball', scratch.path(tarball)),
    install('from git', `git+${pathToFileURL(packageFile())}#${(await outputOf('git', ['rev-parse', 'HEAD'])).trim()}`),
  ]);
});

test('from the tarball, match runs on files, and the package has every UDF', async () => {
  const { output } = await packed.tragitto('match', '--roads', town.roads, '--pings', town.pings, '--out', 'results');
  expect(output.matched_trips).toBe(DRIVES);
  expect(readdirSync(join(packed.cwd, 'results'))).toContain('report.html');
  const bundles = (folder) => readdirSync(join(folder, 'dist', 'bundles'));
  expect(bundles(join(packed.cwd, 'node_modules', 'tragitto'))).toEqual(bundles(packageFile()));
});

test('from git, match runs on files', async () => {
  await cloned.tragitto('match', '--roads', town.roads, '--pings', town.pings, '--out', 'my results');
  const routes = JSON.parse(readFileSync(join(cloned.cwd, 'my results', 'matched_trips.geojson'), 'utf8'));
  expect(routes.features).toHaveLength(DRIVES);
});

test('a TypeScript program that imports the package type-checks and runs a job', async () => {
  const { cwd } = packed;
  scratch.write(
    'from a tarball/main.ts',
    `import { traffic, type RunOptions } from 'tragitto';
     const where: RunOptions = { database: '${database}' };
     const rows: number = (await traffic(where)).output.edge_traffic;
     console.log(rows);
     // @ts-expect-error A job takes only its own options.
     export const wrong = () => traffic({ nonsense: 1 });`,
  );
  const types = ['--typeRoots', packageFile('node_modules', '@types'), '--types', 'node'];
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types];
  await outputOf(packageFile('node_modules', '.bin', 'tsc'), [...flags, 'main.ts'], { cwd, env });
  expect(Number(await outputOf(process.execPath, ['main.js'], { cwd, env }))).toBeGreaterThan(0);
});
