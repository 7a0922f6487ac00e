import { packageFile } from '../../src/package-files.ts';
import { timeCli } from './cli.ts';

export const AUSTIN = packageFile('..', 'shared', 'data', 'austin-bikes');
export const SPLIT = '2016-05-15';

export const cli = (...args: string[]) => timeCli(...args, '--database', 'bench_rules');

export async function importAustin(): Promise<void> {
  await cli('import', 'sites', `${AUSTIN}/stations.csv`);
  const imported = await cli('import', 'readings', `${AUSTIN}/bikes.csv.gz`);
  console.log(`import readings: ${imported.summary.output.readings} readings in ${imported.seconds} s`);
}
