// The matcher's rate on one core beside fastmm's, at three sampling rates. A machine's speed drifts, so each ratio is
// the median of five pairs of runs, taken in turn. BENCH_RELEASE names a built copy of a release to compare with too.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { formatTable } from '../src/job/wording.ts';
import { coldRun } from './support/cold-run.ts';
import { installedPeers, runPeer } from './support/peers.ts';
import { workload } from './support/workloads.ts';

const PAIRS = 5;
const SETS = [
  { name: 'every 7 s', trips: 20_000, everyS: undefined },
  { name: 'every 60 s', trips: 5000, everyS: 60 },
  { name: 'every 300 s', trips: 1000, everyS: 300 },
];
/** fastmm needs no warming up, so the first pings show its rate. */
const PEER_PINGS = 250_000;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

function rateOf(...args: string[]): number {
  const { pings, seconds } = coldRun(...args);
  return pings / seconds;
}

function firstPings(folder: string): string {
  const name = `pings-first-${PEER_PINGS}.csv.gz`;
  if (!existsSync(join(folder, name))) {
    const lines = gunzipSync(readFileSync(join(folder, 'pings.csv.gz')))
      .toString()
      .trimEnd()
      .split('\n', 1 + PEER_PINGS);
    writeFileSync(join(folder, name), gzipSync(`${lines.join('\n')}\n`));
  }
  return name;
}

export async function run(): Promise<void> {
  const hasFastmm = installedPeers(['fastmm']).length > 0;
  const release = process.env.BENCH_RELEASE;
  const rows: (string | number)[][] = [];
  for (const { name, trips, everyS } of SETS) {
    const { folder } = await workload(trips, everyS);
    const others: Record<string, () => number> = {};
    if (hasFastmm) others.fastmm = () => runPeer('fastmm', folder, firstPings(folder))?.pingsPerSecond ?? NaN;
    if (release && everyS === 300) others['the release'] = () => rateOf(folder, resolve(release));
    const runs = Array.from({ length: PAIRS }, () => [rateOf(folder), ...Object.values(others).map((rate) => rate())]);
    rows.push([name, trips, 'tragitto', Math.round(median(runs.map(([own]) => own))), '', '']);
    Object.keys(others).forEach((other, i) => {
      const ratios = runs.map((rates) => rates[0] / rates[i + 1]);
      const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
      rows.push([
        '',
        '',
        other,
        Math.round(median(runs.map((rates) => rates[i + 1]))),
        median(ratios).toFixed(2),
        range,
      ]);
    });
    if (!everyS)
      rows.push(['', '', 'tragitto, making all objects (one run)', Math.round(rateOf(folder, 'objects')), '', '']);
  }
  const header = ['pings', 'trips', 'matcher', 'pings a second', 'tragitto is × as fast', 'in the five pairs'];
  console.log([...formatTable(header, rows), ''].join('\n'));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run();
