import { expect, test } from '@jest/globals';
import { commonOptions } from '../../../src/job/common-options.ts';
import { metres, metresASecond, seconds, share } from '../../../src/job/parameters.ts';
import { loadJobs } from '../../../jobs/index.ts';
import { flagsOf } from '../../../src/cli/flags.ts';
import { parseCall } from '../../../src/cli/parse-call.ts';
import { progressDisplay } from '../../../src/cli/progress.ts';
import * as library from '../../../src/index.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { cli } from '../../support/spark.ts';

const scratch = scratchFolder();
const jobs = await loadJobs();

test.each([
  [metres(), '2km', 2000],
  [metres(), '500 m', 500],
  [seconds(), '5min', 300],
  [metresASecond(), '36km/h', 10],
  [share(), '15%', 0.15],
])('a quantity takes its unit (%#)', (schema, text, value) => {
  expect(schema.parse(text)).toBeCloseTo(value, 9);
});

// None of these may start Spark: with this JAVA_HOME that would exit with 1.
test.each([
  ['match --alhpa 3', /Unknown argument: alhpa\. See: tragitto match --help/],
  ['mtach', /Did you mean match\?/],
  ['import', /import needs one of: .*pings/],
  ['import roads', /import roads needs its source/],
  ['evaluate', /evaluate needs --truth/],
  ['match --tau 5kg', /--tau "5kg": expected a length/],
  ['match --alpha 2.5', /--alpha "2.5": expected a whole number/],
  ['match --model best', /expected one of hmm, inverse-distance, nearest/],
  ['match --plan join --model hmm', /--model inverse-distance/],
  ['match --tau 5 --tau 6', /--tau is given twice/],
  ['match --pings nowhere.csv', /nowhere\.csv/],
  ['match --time-format unix', /how to read --pings/],
  ['match --out package.json/results', /is a file/],
  ['segment --window 4', /odd number/],
  ['traffic --time-zone Mars/Olympus', /IANA zone/],
  ['traffic --database a;b', /letters, digits and underscores/],
  ['traffic --remote localhost;token=hush', /must look like sc:\/\/host/],
])('tragitto %s exits with 2 and one line', async (call, message) => {
  const { status, stdout, stderr } = await cli(call.split(' '), {
    JAVA_HOME: scratch.folder,
    TRAGITTO_WAREHOUSE: scratch.path('w'),
  });
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('hush');
  expect([status, stdout, stderr.trim().split('\n').length]).toEqual([2, '', 1]);
});

test('help lists every job, and a command shows its flags with their defaults', async () => {
  const { stdout } = await cli(['--help']);
  for (const { command } of jobs) expect(stdout).toContain(`tragitto ${command.split(' ')[0]}`);
  expect((await cli(['import', 'roads', '--help'])).stdout.replace(/\s+/g, ' ')).toContain(
    'car|bicycle|foot|bus|taxi; default car',
  );
});

test('a config file fills in flags, typed ones win, and those of other commands are passed over', async () => {
  const config = scratch.write(
    'flags.yaml',
    'database: 007\nmax-gap: 5min\nwindow: 3\nalpha: 4\nexplain: true\nconf:\n  a.b: 1\n',
  );
  const { values } = await parseCall(['segment', '--config', config, '--window', '7']);
  expect(values).toEqual({ config, database: '007', maxGap: '5min', window: '7', explain: true, conf: { 'a.b': '1' } });
  await expect(parseCall(['segment', '--config', scratch.write('typo.json', '{"widow": 3}')])).rejects.toThrow(
    /no command has a flag --widow/,
  );
});

test('a section of a config file holds for its command, and for those that run it as a part', async () => {
  const lines = [
    'max-accuracy: 50',
    'segment:',
    '  min-points: 10',
    '  max-accuracy: 30',
    'staypoints:',
    '  min-points: 4',
    'match:',
    '  max-accuracy: 20',
    'import pings:',
    '  crs: EPSG:3003',
  ];
  const config = scratch.write('sections.yaml', lines.join('\n'));
  const valuesOf = async (...words) =>
    (await parseCall([...words, '--config', config], (note) => expect(note).toBeUndefined())).values;
  expect(await valuesOf('segment')).toEqual({ config, minPoints: '10', maxAccuracy: '30' });
  expect(await valuesOf('match')).toEqual({ config, minPoints: '10', maxAccuracy: '20' });
  expect(await valuesOf('places')).toEqual({ config, minPoints: '4', maxAccuracy: '50' });
  expect(await valuesOf('import', 'pings', 'a.csv')).toMatchObject({ crs: 'EPSG:3003' });
  const typo = scratch.write('wrong section.yaml', 'rules:\n  min-points: 3');
  await expect(parseCall(['segment', '--config', typo])).rejects.toThrow('rules has no --min-points');
});

test('a bare name with several meanings gets a note', async () => {
  const notes = [];
  await parseCall(['staypoints', '--config', scratch.write('bare.yaml', 'min-points: 10\nmax-gap: 5min')], (note) =>
    notes.push(note),
  );
  expect(notes).toEqual([expect.stringMatching(/min-points means something else.*make a cell dense.*"staypoints:"/)]);
});

test.each(jobs.map((job) => [job.command, job]))('%s describes its flags and is in the library', (command, job) => {
  for (const { parameter, description } of flagsOf(job.parameters)) {
    expect([parameter, description]).not.toEqual([parameter, '']);
    expect(commonOptions.shape).not.toHaveProperty(parameter);
  }
  const name = command === 'export' ? 'exportTable' : command.replace(/[ -](.)/, (_, letter) => letter.toUpperCase());
  expect(typeof { ...library }[name]).toBe('function');
});

test('progress is a bar on a terminal and plain lines elsewhere', async () => {
  const shown = async (isTTY) => {
    let text = '';
    const display = progressDisplay({ isTTY, columns: 80, write: (more) => (text += more) });
    display.onStep('match');
    await new Promise((resolve) => setTimeout(resolve, 120));
    display.onProgress(1, 2);
    display.onNote('a \x1b[31mnote');
    return text;
  };
  expect(await shown(true)).toContain('match ████████████░░░░░░░░░░░░ 1/2 tasks');
  expect(await shown(false)).toBe('match…\na \\u001b[31mnote\n');
});
