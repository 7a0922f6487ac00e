// What a newcomer waits for: Porto from files to files, with Spark stopped and up, and the demo.
import { rmSync } from 'node:fs';
import { formatTable } from '../src/job/wording.ts';
import { packageFile } from '../src/package-files.ts';
import { timeCli } from './support/cli.ts';
import { hasShared, shared } from './support/workloads.ts';

const OUT = packageFile('.scratch', 'bench-files');

/** Each database is new, so that its roads are imported. */
export async function porto(): Promise<void> {
  if (!hasShared) return;
  const files = ['--roads', shared('data/porto/porto.osm.pbf'), '--pings', shared('data/porto/taxi-pings.csv.gz')];
  const [first, second] = [1, 2].map((n) => `porto_${Date.now()}_${n}`);
  const rows = [];
  await timeCli('spark', 'stop');
  for (const [label, database] of [
    ['Spark stopped', first],
    ['Spark up, the same roads', first],
    ['Spark up, new roads', second],
    ['Spark up, the same roads', second],
  ]) {
    const { summary, seconds, cliMb } = await timeCli('match', ...files, '--out', OUT, '--database', database);
    console.log(`${label}, seconds by step:`, JSON.stringify(summary.stepSeconds));
    rows.push([label, seconds, cliMb]);
  }
  console.log(`\n${formatTable(['Porto, with --out', 'seconds', 'CLI MB'], rows).join('\n')}\n`);
  rmSync(OUT, { recursive: true });
}

export async function demo(): Promise<void> {
  await timeCli('spark', 'stop');
  const { seconds } = await timeCli('demo', '--out', OUT, '--database', `demo_${Date.now()}`);
  console.log(`demo, with Spark stopped: ${seconds} s\n`);
  rmSync(OUT, { recursive: true });
}

export async function run(): Promise<void> {
  await porto();
  await demo();
}
