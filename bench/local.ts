// `match --no-spark`, from files to files.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { formatCount, formatTable } from '../src/job/wording.ts';
import { packageFile } from '../src/package-files.ts';
import { timeCli } from './support/cli.ts';
import { installedPeers, runPeer } from './support/peers.ts';
import { FULL_TRIPS, hasShared, shared, workload } from './support/workloads.ts';

const OUT = packageFile('.scratch', 'bench-local');

async function timed(label: string, roads: string, pings: string) {
  const run = await timeCli('match', '--no-spark', '--roads', roads, '--pings', pings, '--out', OUT);
  rmSync(OUT, { recursive: true });
  console.log(`${label}, seconds by step:`, run.summary.stepSeconds);
  return { label, pings: run.summary.input.pings, ...run };
}

export async function run(): Promise<void> {
  const runs = [];
  if (hasShared) {
    const porto = [];
    for (let i = 0; i < 3; i++) {
      porto.push(await timed('Porto', shared('data/porto/porto.osm.pbf'), shared('data/porto/taxi-pings.csv.gz')));
    }
    runs.push(porto.sort((a, b) => a.seconds - b.seconds)[1]);
  }
  const { folder } = await workload(FULL_TRIPS);
  const full = await timed(
    `${formatCount(FULL_TRIPS)} trips`,
    join(folder, 'roads.csv.gz'),
    join(folder, 'pings.csv.gz'),
  );
  runs.push(full);
  const rate =
    installedPeers().includes('fastmm') && runPeer('fastmm', (await workload(20_000)).folder)?.pingsPerSecond;
  const fastmmS = rate && full.pings / rate;
  const rows = runs.map(({ label, pings, seconds, cliMb }) => {
    return [label, formatCount(pings), seconds, fastmmS ? (seconds / fastmmS).toFixed(3) : '–', cliMb];
  });
  console.log(`\n${formatTable(['match --no-spark', 'pings', 'seconds', 'of F', 'peak MB'], rows).join('\n')}\n`);
  if (fastmmS) console.log(`F is ${formatCount(fastmmS)} s: the larger workload at fastmm’s rate on one core.\n`);
}
