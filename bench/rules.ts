// Rules and predictions on the bike stations of Austin, mined before 15 May 2016 and scored from then on.
import { existsSync } from 'node:fs';
import { formatTable } from '../src/job/wording.ts';
import type { Scores } from '../src/mining/scores.ts';
import { packageFile } from '../src/package-files.ts';
import { timeCli } from './support/cli.ts';

const FOLDER = packageFile('..', 'shared', 'data', 'austin-bikes');
const SPLIT = '2016-05-15';

const cli = (...args: string[]) => timeCli(...args, '--database', 'bench_rules');

async function scoreRow(label: string, ...flags: string[]): Promise<(string | number)[]> {
  const { summary, seconds } = await cli('predict', '--from', SPLIT, ...flags);
  const { rules, baseline, changes }: Scores = summary.scores;
  const total = (name: 'happened' | 'foreseen' | 'falseAlarms'): number =>
    Object.values(changes).reduce((sum, change) => sum + change[name], 0);
  return [
    label,
    rules.meanF1.toFixed(4),
    baseline.meanF1.toFixed(4),
    total('happened'),
    total('foreseen'),
    total('falseAlarms'),
    seconds,
  ];
}

export async function run(): Promise<void> {
  if (!existsSync(FOLDER)) return console.log('Skipped: ../shared/data/austin-bikes is absent.');
  await cli('import', 'sites', `${FOLDER}/stations.csv`);
  const imported = await cli('import', 'readings', `${FOLDER}/bikes.csv.gz`);
  console.log(`import readings: ${imported.summary.output.readings} readings in ${imported.seconds} s`);

  const mine = async (...flags: string[]): Promise<void> => {
    const { summary, seconds } = await cli('rules', '--until', SPLIT, ...flags);
    console.log(`${['rules --until', SPLIT, ...flags].join(' ')}: ${summary.rules} rules in ${seconds} s`);
  };
  await mine('--confidence', '0.1');
  const eager = await scoreRow('1 h, --confidence 0.1, --overrule 0.1', '--ahead', '1h', '--overrule', '0.1');
  await mine();
  const rows = [await scoreRow('30 min (one step)'), await scoreRow('1 h', '--ahead', '1h'), eager];
  const header = ['ahead', 'mean F1', 'baseline', 'changes', 'foreseen', 'false alarms', 'seconds'];
  console.log(['', ...formatTable(header, rows)].join('\n'));
}
