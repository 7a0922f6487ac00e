import { execFileSync } from 'node:child_process';
import { formatTable } from '../src/job/wording.ts';
import { packageFile } from '../src/package-files.ts';
import { hasShared, shared } from './support/workloads.ts';

const SEED = '5';

/** Prints how `hmm` does on simulated poor trackers, and how well it knows when it is wrong. */
export function measureTrackers(): void {
  if (!hasShared) return;
  const command = [shared('tools', 'hard.mjs'), shared('data', 'benchmarks', 'milan', 'roads.csv.gz'), SEED];
  const lines = execFileSync(process.execPath, command, { cwd: packageFile(), encoding: 'utf8' }).trim().split('\n');
  const rows = lines.map((line) => {
    const { tracker, accuracy, believed, badTrips, warned } = JSON.parse(line);
    return [tracker, accuracy.toFixed(1), believed.toFixed(1), badTrips, warned?.toFixed(0) ?? '–'];
  });
  const header = ['tracker', 'accuracy (%)', 'believed (%)', 'bad trips', 'warned (%)'];
  console.log([...formatTable(header, rows), ''].join('\n'));
}
