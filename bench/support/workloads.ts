import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateDrives } from '../../src/demo/drives.ts';
import { roadsCsv, truthCsv } from '../../src/demo/files.ts';
import { generateTown } from '../../src/demo/town.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import { packageFile } from '../../src/package-files.ts';

/** A path among the public data sets and their tools, which lie beside the checkout. */
export const shared = (...parts: string[]): string => packageFile('..', 'shared', ...parts);
export const hasShared = existsSync(shared('data', 'benchmarks'));

export const FULL_TRIPS = 120_000;

/**
 * A folder with `roads.csv.gz`, `pings.csv.gz` and `truth.csv.gz` for this many simulated trips, made once:
 * on Milan's roads, or on a generated town where the public data is absent. `everyS` fixes the time between pings.
 */
export async function workload(trips: number, everyS?: number): Promise<{ name: string; folder: string }> {
  const name = `${hasShared ? 'milan' : 'town'}-${trips}${everyS ? `-every${everyS}` : ''}`;
  const folder = packageFile('.scratch', 'workloads', name);
  if (existsSync(folder)) return { name, folder };
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  if (hasShared) {
    const roads = shared('data', 'benchmarks', 'milan', 'roads.csv.gz');
    copyFileSync(roads, join(partial, 'roads.csv.gz'));
    const settings = everyS ? ['3', `every=${everyS}`] : ['2'];
    execFileSync(process.execPath, [shared('tools', 'drive.mjs'), roads, partial, String(trips), ...settings]);
  } else {
    await writeTown(partial, trips, everyS);
  }
  renameSync(partial, folder);
  return { name, folder };
}

async function writeTown(folder: string, trips: number, everyS = 0): Promise<void> {
  const town = generateTown({ blocks: 20 });
  function* pingsCsv(): Generator<string> {
    yield 'trip_id,time,lat,lon\n';
    for (const { tripId, pings } of generateDrives(town, trips)) {
      let dueS = -Infinity;
      const sent = pings.filter(({ timeS }) => timeS >= dueS && (dueS = timeS + everyS) >= 0);
      yield sent.map(({ timeS, lat, lon }) => `${tripId},${timeS},${lat.toFixed(6)},${lon.toFixed(6)}\n`).join('');
    }
  }
  await writeWholeFile(join(folder, 'roads.csv.gz'), roadsCsv(town));
  await writeWholeFile(join(folder, 'pings.csv.gz'), pingsCsv());
  await writeWholeFile(join(folder, 'truth.csv.gz'), truthCsv(generateDrives(town, trips)));
}
