// Small tables written by hand, with the lineage that the jobs give them. Each test goes on from the one before.
import { expect, test } from '@jest/globals';
import forget from '../../jobs/forget/index.ts';
import sqlJob from '../../jobs/output/sql.ts';
import { lit } from '../../src/connect/index.ts';
import { definitionOf } from '../../src/tables/definitions.ts';
import { testDatabase } from '../support/spark.ts';
import { filesOf } from '../support/stored.ts';

const { database, inJob, run, sql, cli } = testDatabase('stale');

function write({ tables, session }, table, from, ...rows) {
  const nulls = Object.fromEntries(definitionOf(table).columns.map(({ name }) => [name, lit(null)]));
  const plans = rows.map((row) => session.range(1, 1).select({ ...nulls, ...row }));
  return tables.replace(table, plans.reduce((all, plan) => all.union(plan)).coalesce(1), { from });
}

const PLACES = [
  { object_id: 'ann', place_id: '1' },
  { object_id: 'ann', place_id: '2' },
  { object_id: 'bob', place_id: '1' },
];
const [JANUARY, MARCH, MAY] = ['01', '03', '05'].map((month) => new Date(`2024-${month}-01T12:00:00Z`));

async function findPlaces(context) {
  await write(context, 'staypoints', [], ...PLACES);
  await write(
    context,
    'visits',
    ['staypoints'],
    // At the start of a label's period, within it, and at its very end, as a visit of one ping is.
    ...PLACES.map((place, i) => ({ ...place, arrived_at: [MARCH, JANUARY, MAY][i] })),
  );
}
const label = (context) =>
  write(
    context,
    'staypoint_labels',
    ['visits', 'staypoints'],
    ...PLACES.map((place) => ({ ...place, label: 'home', valid_from: JANUARY, valid_to: MAY })),
  );
const labelled = () => run(sqlJob, { query: 'SELECT count(*) AS visits, count(label) AS labels FROM labelled_visits' });

test('new staypoints are not joined to old labels, until those are renewed', async () => {
  await inJob((context) => findPlaces(context).then(() => label(context)));
  expect(await labelled()).toMatchObject({ rows: [{ visits: 3, labels: 3 }], notes: [] });
  await inJob(findPlaces);
  expect(await labelled()).toMatchObject({
    rows: [{ visits: 3, labels: 0 }],
    notes: [expect.stringContaining('Renew it with: tragitto label')],
  });
  await inJob(label);
  expect(await labelled()).toMatchObject({ rows: [{ visits: 3, labels: 3 }], notes: [] });
});

test('new roads are not joined to old routes or traffic, while a new match on the same roads leaves traffic its roads', async () => {
  const roads = (context, name) => write(context, 'road_edges', [], { edge_id: 'e', name });
  const routes = (context) =>
    write(
      context,
      'matched_edges',
      ['road_edges'],
      { trip_id: 'ann-1', edge_id: 'e' },
      { trip_id: 'bob-1', edge_id: 'e' },
    );
  const names = async () =>
    Object.values(
      (await sql('SELECT (SELECT max(name) FROM route_steps) AS a, (SELECT max(name) FROM road_traffic) AS b'))[0],
    );
  await inJob(async (context) => {
    await roads(context, 'Old Street');
    await routes(context);
    await write(context, 'edge_traffic', ['matched_edges'], { edge_id: 'e' });
    await routes(context);
  });
  expect(await names()).toEqual(['Old Street', 'Old Street']);
  await inJob((context) => roads(context, 'New Street'));
  expect(await names()).toEqual([null, null]);
  await inJob(async (context) => {
    await routes(context);
    await write(
      context,
      'matched_trips',
      ['road_edges'],
      { trip_id: 'ann-1', object_id: 'ann' },
      { trip_id: 'bob-1', object_id: 'bob' },
    );
  });
  expect(await names()).toEqual(['New Street', null]);
});

test('forget removes a person from tables and files, keeps the rest joined, and records no id', async () => {
  const before = filesOf(database);
  const { stdout } = await cli('forget', '--object', 'bob', '--json');
  const removed = { matched_trips: 1, matched_edges: 1, staypoints: 1, visits: 1, staypoint_labels: 1 };
  expect(JSON.parse(stdout)).toMatchObject({ removed, stale: ['edge_traffic'] });
  // Those of the roads and the traffic.
  expect(filesOf(database).filter((file) => before.includes(file))).toHaveLength(2);
  expect(await labelled()).toMatchObject({ rows: [{ visits: 2, labels: 2 }], notes: [] });
  expect(await sql('SELECT trip_id, name FROM route_steps')).toEqual([{ trip_id: 'ann-1', name: 'New Street' }]);
  expect(await sql("SELECT contains(parameters, 'bob') AS named FROM job_runs")).toEqual([{ named: false }]);
});

test('forget --before removes a place with its last visit, and a label’s time before the date', async () => {
  await run(forget, { before: '2024-02-01', timeZone: 'Europe/Rome' });
  expect(
    await sql(
      'SELECT place_id, valid_from FROM staypoints FULL JOIN staypoint_labels USING (place_id) FULL JOIN visits USING (place_id)',
    ),
  ).toEqual([{ place_id: '1', valid_from: '2024-01-31T23:00:00Z' }]);
});
