// The speed of `places` on generated phones in Milan. PINGS=2000000,4000000 chooses other sizes.
import { existsSync } from 'node:fs';
import { runJob } from '../src/job/run-job.ts';
import { formatCount, formatPercent, formatTable } from '../src/job/wording.ts';
import { packageFile } from '../src/package-files.ts';
import { writePings } from './places-support/generate-pings.ts';
import { timeCli } from './support/cli.ts';

const DATABASE = 'bench_places';

const milan = (file: string): string => packageFile('..', 'shared', 'data', 'milan', file);
const tragitto = (...args: string[]): ReturnType<typeof timeCli> => timeCli(...args, '--database', DATABASE);

async function timePlaces(count: number): ReturnType<typeof timeCli> {
  await runJob(writePings, { count, database: DATABASE });
  return tragitto('places', '--time-zone', 'Europe/Rome');
}

export async function run(): Promise<void> {
  if (existsSync(milan('nil.geojson'))) {
    await tragitto('import', 'zones', milan('nil.geojson'));
    await tragitto('import', 'zones', milan('Municipi.shp'));
    await tragitto('import', 'pois', milan('milan.osm.pbf'));
  } else console.log("Milan's zones and POIs are absent, so enrich and flows are skipped.");

  const rows: string[][] = [];
  for (const count of (process.env.PINGS ?? '2000000,20000000').split(',').map(Number)) {
    const { summary, seconds } = await timePlaces(count);
    console.log(
      `${formatCount(count)} pings: ${summary.lines.join(' ')}\nSeconds: ${JSON.stringify(summary.stepSeconds)}\n`,
    );
    const zoneShare = formatPercent(summary.stepSeconds['find zones'] ?? 0, seconds);
    rows.push([formatCount(count), seconds.toFixed(1), formatCount(count / seconds), zoneShare]);
  }
  console.log(formatTable(['pings', 'seconds', 'pings a second', 'zone step'], rows).join('\n'));
}
