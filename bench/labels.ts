// The accuracy and speed of `label` on the home-work set. With HOWDE_PYTHON set to a Python that has the package
// `howde`, that runs too.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { formatTable } from '../src/job/wording.ts';
import { packageFile } from '../src/package-files.ts';
import { crossValidate, FOLDS } from './places-support/cross-validate.ts';
import { type Labelled, readHomeWork, scoreLabel } from './places-support/home-work.ts';
import { timeCli } from './support/cli.ts';

const VISITS = packageFile('..', 'shared', 'data', 'home-work', 'visits.csv.gz');
const DATABASE = ['--database', 'bench_labels'];

export async function run(): Promise<void> {
  if (!existsSync(VISITS)) return console.log('Skipped: the home-work set is absent.');
  const people = readHomeWork(VISITS);
  const rows: string[][] = [];
  const add = (method: string, seconds: number | undefined, labels: Labelled[]): void => {
    const scores = ['home', 'work'].flatMap((label) => Object.values(scoreLabel(people, labels, label)));
    rows.push([method, ...[...scores, seconds].map((value) => value?.toFixed(1) ?? '–')]);
  };

  const validated = crossValidate(people);
  add(`windows, cross-validated in ${FOLDS} folds`, undefined, validated.labels);
  const weights = Object.entries(validated.weights).map(([sign, weight]) => `${sign}: ${weight.toFixed(2)}`);
  console.log(`The weights of a workplace, fitted on everybody: ${weights.join(', ')}`);

  const imported = await timeCli('import', 'visits', VISITS, '--time-format', 'unix', ...DATABASE);
  console.log(`import visits: ${imported.summary.visits} visits in ${imported.seconds} s\n`);
  for (const method of ['windows', 'hours']) {
    const { seconds } = await timeCli('label', '--method', method, ...DATABASE);
    const query = "SELECT object_id, place_id, label FROM staypoint_labels WHERE label <> 'frequented'";
    add(method, seconds, (await timeCli('sql', query, ...DATABASE)).summary);
  }
  if (process.env.HOWDE_PYTHON) {
    const script = packageFile('bench', 'places-support', 'run_howde.py');
    const printed = execFileSync(process.env.HOWDE_PYTHON, [script, VISITS], {
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      stdio: 'pipe',
    });
    const { seconds, labels } = JSON.parse(printed.trim().split('\n').at(-1)!);
    add('HoWDe', seconds, labels);
  }
  const header = ['method', 'home precision', 'recall', 'F1', 'work precision', 'recall', 'F1', 'seconds'];
  console.log(formatTable(header, rows).join('\n'));
}
