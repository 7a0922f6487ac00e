import { describe, expect, test } from '@jest/globals';
import { existsSync, readFileSync } from 'node:fs';
import { gather } from '../../jobs/output/report/gather.ts';
import report from '../../jobs/output/report/index.ts';
import { PAGE_LIMITS } from '../../jobs/output/report/limits.ts';
import { unpackLine } from '../../src/report/packed-line.ts';
import { Source } from '../../jobs/output/report/source.ts';
import { fn, lit } from '../../src/connect/index.ts';
import { definitionOf } from '../../src/tables/definitions.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const db = testDatabase('report');
const scratch = scratchFolder();
const at = (time) => `2024-03-04T${time}Z`;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();

/** Rows as a plan with the columns of a table, the missing ones null. */
function planOf(session, table, rows) {
  const columns = definitionOf(table).columns.map(({ name, type }) => `${name}: ${type}`);
  return session.range(1, 1).select(fn.inline(fn.from_json(lit(JSON.stringify(rows)), `ARRAY<STRUCT<${columns}>>`)));
}

/** Gathers from plans in place of stored tables, each of which would take over a second to write. */
function gatherFrom(tables, { facts = {}, limits = {}, ...parameters } = {}) {
  return db.inJob((context) => {
    const entries = Object.entries(tables).map(([name, rows]) => {
      const info = { version: 'run_0', rows: rows.length, from: {}, facts: facts[name] ?? {} };
      return [name, { plan: planOf(context.session, name, rows), info }];
    });
    const source = new Source(context, { ...PAGE_LIMITS, ...limits }, new Map(entries));
    return gather(source, report.parameters.parse(parameters));
  });
}

const roads = [
  { edge_id: 'far', highway: 'motorway', name: 'Far', wkt: 'LINESTRING (20 50, 20.1 50)' },
  { edge_id: 'a', highway: 'service', name: 'High "Street"', osm_way_id: 7, wkt: 'LINESTRING (9 45, 9.001 45)' },
  { edge_id: 'b', highway: 'service', name: 'High "Street"', wkt: 'LINESTRING (9.001 45, 9.002 45)' },
];

describe('gathering', () => {
  test('samples trips, adds those asked for, and keeps the roads near them', async () => {
    const trips = times(40, (i) => {
      const about = { trip_id: `t'${i}`, status: i < 4 ? 'partial' : 'matched', points: 3, matched_points: 2 };
      return {
        ...about,
        confidence: i / 39,
        length_m: 100,
        started_at: at('08:00:00'),
        wkt: 'MULTILINESTRING ((9 45, 9.002 45))',
      };
    });
    const point = (seq, rest) => ({ trip_id: "t'0", seq, ts: at(`08:00:${seq}0`), ...rest });
    const passage = (seq, edge_id) => ({ trip_id: "t'0", seq, edge_id });
    const payload = await gatherFrom(
      {
        road_edges: roads,
        matched_trips: trips,
        trip_points: [2, 0, 1].map((seq) => point(seq, { lat: 45.0001, lon: 9 + seq / 1000 })),
        matched_points: [
          point(1, { status: 'outlier' }),
          point(2, { status: 'matched', lat: 45, lon: 9.002, confidence: 0.5 }),
          point(0, { status: 'matched', lat: 45, lon: 9, confidence: 1 }),
        ],
        matched_edges: [passage(1, 'b'), passage(0, 'a')],
      },
      { trips: 6, trip: ["t'39", "t'39"], limits: { roads: 2 } },
    );

    const ids = payload.trips.trips.map((trip) => trip.id);
    expect(new Set(ids).size).toBe(7);
    expect([...ids.slice(0, 3), ids.at(-1)]).toEqual(["t'0", "t'1", "t'2", "t'39"]);
    expect(payload.trips.leftOut).toEqual([
      '7 of 40 trips: the 3 least confident, 3 at random and 1 asked for. Add any other with --trip ID.',
    ]);
    const [{ pings, streets }] = payload.trips.trips;
    expect(pings).toMatchObject({
      statuses: ['matched', 'outlier', 'matched'],
      atS: [0, 10, 20],
      confidences: [1, null, 0.5],
    });
    expect(unpackLine(pings.snapped).flat()).toEqual([45, 9, 45, 9.002]);
    expect(streets).toEqual(['High "Street"']);

    expect(payload.base.roads.names).toEqual(['High "Street"', 'High "Street"']);
    expect(payload.base.leftOut[0]).toMatch(/^2 of 3 roads/);
    expect(payload.base.fromOpenStreetMap).toBe(true);
    const { matching } = payload.overview;
    expect(matching).toMatchObject({
      tripsByStatus: { matched: 36, partial: 4 },
      points: 120,
      matchedPoints: 80,
      lengthM: 4000,
    });
    expect(matching.tripsByConfidence).toEqual(times(20, () => 2));
    expect(Object.keys(payload).filter((name) => payload[name])).toEqual(['overview', 'base', 'trips']);
  });

  test('goes by route confidence where there is one, and marks guessed stretches and poor trackers', async () => {
    const trip = (trip_id, confidence, rest) => ({ trip_id, confidence, status: 'matched', points: 2, ...rest });
    const passages = [
      [0, 1],
      [0, 0.5],
      [0, 0.7],
      [0, 0.9],
      [1, 0.1],
      [1, 1],
    ];
    const { trips, overview } = await gatherFrom(
      {
        matched_trips: [
          trip('sparse', 1, { route_confidence: 0.2, noise_m: 40, clock_trusted: false }),
          trip('sure', 0.1, { route_confidence: 0.99, noise_m: 5, clock_trusted: true }),
          trip('old', 0.5),
        ],
        matched_edges: [
          ...passages.map(([part, confidence], seq) => ({ trip_id: 'sparse', part, seq, length_m: 50, confidence })),
          { trip_id: 'old', part: 0, seq: 0, length_m: 50 },
        ],
      },
      { trips: 3 },
    );
    expect(trips.trips).toMatchObject([
      {
        id: 'sparse',
        noiseM: 40,
        clockTrusted: false,
        guesses: [
          { part: 0, from: 0.25, to: 0.75 },
          { part: 1, from: 0, to: 0.5 },
        ],
      },
      { id: 'old', routeConfidence: null, guesses: [] },
      { id: 'sure' },
    ]);
    expect(overview.matching).toMatchObject({ noisyTrips: 1, untrustedClocks: 1 });
    expect(overview.matching.tripsByConfidence).toEqual(times(20, (bin) => Number([4, 10, 19].includes(bin))));
  });

  test('lists trips that are not matched yet, and refuses an unknown --trip', async () => {
    const tables = { trips: [{ trip_id: 'a', points: 1 }], trip_points: [{ trip_id: 'a', seq: 0, lat: 45, lon: 9 }] };
    const { trips } = await gatherFrom(tables);
    expect(trips).toMatchObject({ trips: [{ id: 'a', status: null, route: [], pings: { atS: [null] } }], leftOut: [] });
    await expect(gatherFrom(tables, { trip: 'b' })).rejects.toThrow('--trip: there is no trip "b" in the table trips.');
  });

  test('gives traffic by direction, with the hours of the busiest', async () => {
    const hour = (edge_id, forward, weekday, hour, trips, median_speed_mps) => ({
      edge_id,
      forward,
      weekday,
      hour,
      trips,
      median_speed_mps,
    });
    const { traffic } = await gatherFrom(
      {
        road_edges: roads,
        edge_traffic: [
          hour('a', false, 7, 23, 1, 20),
          hour('a', false, 1, 8, 3, 10),
          hour('a', false, 2, 0, 70_000, null),
          hour('b', true, 1, 8, 2, 5),
        ],
      },
      { limits: { trafficHours: 3 }, facts: { edge_traffic: { timeZone: 'Europe/Rome' } } },
    );
    expect(traffic.timeZone).toBe('Europe/Rome');
    expect(traffic.links).toMatchObject([
      {
        edgeId: 'a',
        trips: 70_004,
        speedKmh: 36,
        hourly: { steps: [8, 16, 143], trips: [3, 70_000, 1], speedsKmh: [36, -1, 72] },
      },
      { edgeId: 'b', trips: 2, speedKmh: 18 },
    ]);
    expect(unpackLine(traffic.links[0].line).flat()).toEqual([45, 9.001, 45, 9]);
    expect(traffic.links[1].hourly).toBeUndefined();
    expect(traffic.leftOut).toEqual([expect.stringMatching(/^1 of 2 directions of roads have figures by day/)]);
  });

  test("keeps single people's homes out unless asked, and no small count follows from the others", async () => {
    const place = (person, place_id, rest) => ({ object_id: `person-${person}`, place_id, ...rest });
    // A Monday at 23:30 UTC is a Tuesday on these people's clock.
    const night = { arrived_at: at('23:30:00'), left_at: at('23:45:00'), arrived_offset_s: 7200, left_offset_s: 7200 };
    const places = [
      ...['North', 'North', 'North', 'East', 'East', 'South'].map((zone, i) => place(i + 1, 'h', { zone, ...night })),
      place(1, 'old', { zone: 'South', arrived_at: at('10:00:00'), left_at: at('10:10:00') }),
    ];
    const tables = {
      staypoints: places.map((one) => ({ ...one, lat: 45.123456, lon: 9.654321 })),
      staypoint_labels: places.map((one) => ({
        ...one,
        label: 'home',
        valid_from: one.arrived_at,
        valid_to: one.left_at,
      })),
      staypoint_zones: places.map((one) => ({ ...one, layer: 'wards' })),
      visits: places,
      staypoint_pois: [
        ...[0.25, 0.5].map((probability, i) => place(2 + i, 'h', { category: 'health', probability })),
        place(2, 'h', { category: 'money', probability: 0.75 }),
      ],
      flows: [1, 2, 3].map((day) => {
        return {
          from_zone: day < 3 ? 'North' : null,
          to_zone: 'South',
          from_label: 'home',
          to_label: 'work',
          from_weekday: day,
          from_hour: 8,
          moves: 4,
        };
      }),
      commutes: [{ home_zone: '881f99cdd7fffff', work_zone: '881f99cdd7fffff', people: 3, median_duration_s: 600 }],
    };
    const hidden = await gatherFrom(tables, { facts: { commutes: { layer: 'h3:8', grid: 'h3:8' } } });
    expect(JSON.stringify(hidden)).not.toMatch(/person-\d|45\.?123456/);
    expect(hidden.places).toMatchObject({
      people: 6,
      peopleByLabel: { home: 6 },
      // With East, the one home of South would follow from the total.
      byZone: [{ layer: 'wards', zone: 'North', label: 'home', people: 3 }],
      hours: [{ label: 'home', weekday: 2, hour: 1, hours: 1.5 }],
      categories: [{ label: 'home', category: 'health', staypoints: 0.75 }],
      flows: [{ from: 'North', to: 'South', fromLabel: 'home', toLabel: 'work', hour: 8, moves: 8 }],
      commutes: [{ people: 2, durationS: 600 }],
    });
    expect(hidden.base.zones).toMatchObject([{ layer: 'h3:8', name: '881f99cdd7fffff' }]);
    expect(hidden.places.leftOut).toContain('Not drawn: 4 moves that start or end outside all zones.');

    const { staypoints, staypoint_labels, staypoint_zones, visits } = tables;
    const shown = (await gatherFrom({ staypoints, staypoint_labels, staypoint_zones, visits }, { showHomes: true }))
      .places;
    expect(shown.byZone).toHaveLength(3);
    expect(shown.individuals.map((one) => one.objectId).sort()).toEqual([1, 2, 3, 4, 5, 6].map((n) => `person-${n}`));
  });

  test('cuts patterns, zones, rules and predictions to the page, and says so', async () => {
    const event = (offset, site_id) => ({ offset, site_id, state: 'full' });
    const set = (support, ...regions) => ({ layer: 'sights', regions, support, count: 100 * support });
    const zone = (name) => ({ layer: 'sights', zone: name, lat: 0.3, lon: 0.6, wkt: 'POLYGON ((0 0, 1 0, 1 1, 0 0))' });
    const { base, patterns, rules, sweeps } = await gatherFrom(
      {
        zones: ['Arch', 'Bath', 'Circus'].map(zone),
        region_sets: [set(0.5, 'Bath'), set(0.25, 'Circus'), set(0.125, 'Bath', 'Dome'), set(0.25, 'Bath', 'Circus')],
        region_rules: [{ ...set(0.25), antecedent: ['Circus'], consequent: 'Bath', confidence: 1, lift: 2 }],
        event_rules: [0.57, 0.579, 0.9].map((confidence, i) => {
          return { rank: i + 1, antecedent: [event(0, 's')], consequent: event(1, 't'), confidence };
        }),
        predictions: times(3, (i) =>
          ['t', 's'].map((site_id) => ({
            site_id,
            ts: at(`0${i}:00:00`),
            previous: site_id === 's' ? 'full' : null,
            predicted: 'full',
            actual: 'full',
            p_change: site_id === 's' ? 0.2 : 0,
            probabilities: { full: 0.5, normal: 0.3, empty: 0.2 },
          })),
        ),
        match_sweeps: [7, 4].map((alpha) => ({ model: 'hmm', alpha, matched_share: 0.5, seconds: alpha })),
      },
      { limits: { zones: 2, patterns: 1, rules: 1, predictions: 5 }, facts: { predictions: { usualState: 'normal' } } },
    );
    expect(base.zones.map((one) => one.name)).toEqual(['Bath', 'Circus']);
    expect(patterns).toMatchObject({
      sets: [{ regions: ['Bath', 'Circus'] }],
      rules: [{ regions: ['Circus', 'Bath'], confidence: 1 }],
      leftOut: ['1 of 2 sets: those with the most support.'],
    });
    expect(rules.rules).toMatchObject([{ rank: 1, antecedent: [{ offset: 0, site: 's' }], consequent: { site: 't' } }]);
    expect(rules.consequents).toMatchObject([
      { percent: 90, rules: 1 },
      { percent: 57, rules: 2, least: 0.57, greatest: 0.579 },
    ]);
    expect(rules.predictions).toMatchObject(
      ['01', '02'].map((hour) => ({
        at: Date.parse(at(`${hour}:00:00`)),
        sites: ['s', 't'],
        warnings: [{ state: 'empty', probability: 0.2 }, null],
      })),
    );
    expect(rules.outcomes).toEqual([{ predicted: 'full', actual: 'full', count: 6, unchanged: 3 }]);
    expect(rules.leftOut).toEqual({
      sites: [],
      rules: ['1 of 3 rules are listed: the first by rank.'],
      consequents: [],
      predictions: ['4 of 6 predictions can be chosen: the latest.'],
    });
    expect(sweeps.sweeps).toMatchObject([
      {
        parameters: [{ key: 'alpha' }],
        measures: [{ key: 'matched_share' }, { key: 'seconds' }],
        rows: [{ alpha: 4 }, { alpha: 7 }],
      },
    ]);
  });
});

test('the command refuses an empty database, passes over foreign and empty tables, and explains without writing', async () => {
  const out = scratch.path('new folder/');
  await expect(db.run(report, { out })).rejects.toThrow(/has no tables to report on/);

  await db.inJob(async ({ tables, session }) => {
    await tables.replace('road_edges', planOf(session, 'road_edges', roads));
    await tables.replace('matched_trips', planOf(session, 'matched_trips', []));
    await session.run(`CREATE VIEW ${db.database}.zones AS SELECT 1 AS mine`);
  });
  const explained = await db.run(report, { out, explain: true });
  expect(explained.plans.map(({ name }) => name)).toEqual(['report: roads']);
  expect(existsSync(out)).toBe(false);

  const summary = await db.run(report, { out });
  expect(summary).toMatchObject({ views: ['overview'], files: [scratch.path('new folder/report.html')] });
  expect(summary.notes).toEqual([expect.stringMatching(/^Not in the report: .*zones was not made by tragitto/)]);
  expect(readFileSync(summary.report, 'utf8')).toContain('id="data-base"');
});

test('traffic on earlier roads and labels of earlier staypoints are listed, but in no view', async () => {
  const stale = testDatabase('renumbered');
  const write = ({ tables, session }, table, rows, from = []) =>
    tables.replace(table, planOf(session, table, rows), { from });
  const giveIds = async (context) => {
    await write(context, 'road_edges', roads);
    await write(context, 'staypoints', [{ object_id: 'ann', place_id: 1 }]);
  };
  const seen = async (context) => {
    const source = await Source.open(context);
    return ['edge_traffic', 'staypoint_labels', 'staypoints'].map((table) => [source.count(table), source.has(table)]);
  };
  const [before, after] = await stale.inJob(async (context) => {
    await giveIds(context);
    await write(context, 'edge_traffic', [{ edge_id: 'a', trips: 1 }], ['road_edges']);
    await write(context, 'staypoint_labels', [{ object_id: 'ann', place_id: 1, label: 'home' }], ['staypoints']);
    const first = await seen(context);
    await giveIds(context);
    return [first, await seen(context)];
  });
  expect(before).toEqual([
    [1, true],
    [1, true],
    [1, true],
  ]);
  expect(after).toEqual([
    [1, false],
    [1, false],
    [1, true],
  ]);
});
