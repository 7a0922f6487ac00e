// Each statement of a commit goes wrong in turn. The commit has a table of each kind: a plain one that is replaced, one
// that is written for the first time, one that is converted to days, and one in which days are added, changed and removed.
import { expect, test } from '@jest/globals';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Catalog } from '../../src/tables/catalog.ts';
import { testDatabase } from '../support/spark.ts';
import { filesOf, folderOf, intercept, stage } from '../support/stored.ts';

const [MONDAY, TUESDAY, WEDNESDAY, THURSDAY] = ['06', '07', '08', '09'].map((day) => `2024-05-${day}`);

const KINDS = {
  'plain tables': {
    old: { trips: {} },
    change: { trips: {}, trip_points: {} },
    rows: { old: ['trips old'], new: ['trip_points new', 'trips new'] },
  },
  'tables by day': {
    old: { trips: {}, trip_points: { days: [MONDAY, TUESDAY, WEDNESDAY] } },
    change: { trips: { days: [MONDAY] }, trip_points: { days: [TUESDAY, THURSDAY], replacing: [TUESDAY, WEDNESDAY] } },
    rows: {
      old: [...[MONDAY, TUESDAY, WEDNESDAY].map((day) => `trip_points old ${day}`), 'trips old'],
      new: [
        `trip_points new ${TUESDAY}`,
        `trip_points new ${THURSDAY}`,
        `trip_points old ${MONDAY}`,
        `trips new ${MONDAY}`,
      ],
    },
  },
};

/** What becomes of the statements from the chosen one on. */
const FAULTS = {
  'is refused': (isChosen, run) => (isChosen ? Promise.reject(new Error('refused')) : run()),
  'runs, and its answer is lost': (isChosen, run) =>
    isChosen ? run().then(() => Promise.reject(new Error('lost'))) : run(),
  'is the first that a killed job never sends': () => Promise.reject(new Error('killed')),
};

const isChange = (statement) => !/^(DESCRIBE|SHOW)/.test(statement);

/** Every fault at every statement takes some minutes. By default the statements take the faults in turn. */
const isExhaustive = Boolean(process.env.TRAGITTO_TEST_ALL_FAULTS);

test.each(Object.entries(KINDS))('%s are all old or all new, whichever statement goes wrong', async (_, kind) => {
  const { database, inJob } = testDatabase('commit');
  const theirs = join(folderOf(database), 'theirs', 'letter.txt');
  mkdirSync(join(theirs, '..'), { recursive: true });
  writeFileSync(theirs, 'mine');
  const write = (context, tables, writer) =>
    Promise.all(Object.entries(tables).map(([table, options]) => stage(context, table, writer, options)));
  const inspect = async ({ session }) => {
    const names = (await session.run(`SHOW TABLES IN ${database}`)).map(({ tableName }) => tableName);
    const rows = await Promise.all(
      names.map(async (table) =>
        (await session.run(`SELECT * FROM ${database}.${table}`)).map(({ trip_id, day }) =>
          [table, trip_id, day].join(' ').trim(),
        ),
      ),
    );
    expect(names.filter((name) => name.startsWith('tmp_'))).toEqual([]);
    return rows.flat().sort();
  };
  const reset = async (context) => {
    const catalog = new Catalog(context.session, database);
    const first = kind.old.trip_points ? undefined : await catalog.describe('trip_points');
    if (first) await catalog.drop('trip_points');
    // A first write that was not a rename made an external table, whose files outlast it.
    if (first?.isExternal) rmSync(first.location.replace('file:', ''), { recursive: true });
    await write(context, kind.old, 'old');
  };

  await inJob(reset);
  const outcomes = new Set();
  for (let turn = 0, isReached = true; isReached; turn++) {
    const faults = Object.entries(FAULTS);
    const [chosen, [name, fault]] = [
      isExhaustive ? Math.floor(turn / faults.length) : turn,
      faults[turn % faults.length],
    ];
    let [count, culprit] = [0, undefined];
    const failure = await inJob(async (context) => {
      await write(context, kind.change, 'new');
      intercept(context, (statement, run) => {
        if (!culprit && !((isExhaustive || isChange(statement)) && count++ === chosen)) return run();
        const isChosen = !culprit;
        culprit ??= statement;
        return fault(isChosen, run);
      });
    }).catch((error) => error);
    isReached = culprit !== undefined;

    const what = `${culprit?.slice(0, 150)} ${name}`;
    const outcome = await inJob(async (context) => {
      const rows = await inspect(context);
      const found = rows.join() === kind.rows.old.join() ? 'old' : 'new';
      // One row in each file, so no file is lost or left over.
      expect([what, rows, filesOf(database).length]).toEqual([what, kind.rows[found], rows.length]);
      if (!failure) expect([what, found]).toEqual([what, 'new']);
      if (failure?.message.includes('No table was changed')) expect([what, found]).toEqual([what, 'old']);
      if (found === 'new' && isReached) await reset(context);
      return found;
    });
    outcomes.add(`${Boolean(failure)} ${outcome}`);
  }
  expect([...outcomes].sort()).toEqual(['false new', 'true new', 'true old']);
  expect(readFileSync(theirs, 'utf8')).toBe('mine');
});

test('a metastore that refuses every rename, as Glue does, takes first writes and later ones', async () => {
  const { database, inJob, sql } = testDatabase('no_rename');
  for (const writer of ['first', 'second']) {
    await inJob(async (context) => {
      intercept(context, (statement, run) =>
        statement.includes('RENAME') ? Promise.reject(new Error('refused')) : run(),
      );
      await stage(context, 'trips', writer);
    });
    expect(await sql('SELECT trip_id FROM trips')).toEqual([{ trip_id: writer }]);
    expect(filesOf(database)).toHaveLength(1);
  }
});
