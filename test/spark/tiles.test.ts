import { beforeAll, expect, test } from '@jest/globals';
import importRoads from '../../jobs/import/roads.ts';
import { broadcast } from '../../jobs/match/broadcast.ts';
import match from '../../jobs/match/index.ts';
import { tiles } from '../../jobs/match/tiles/index.ts';
import { withCells } from '../../jobs/match/tiles/lay-out.ts';
import { fromRows } from '../../src/connect/index.ts';
import { lineLengthM } from '../../src/geo/distance.ts';
import { formatWktLine } from '../../src/geo/wkt.ts';
import { definitionOf } from '../../src/tables/definitions.ts';
import { osmPbf, relation } from '../support/osm-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { streetGrid } from '../support/street-grid.ts';
import { cellOf } from '../support/tiles-in-process.ts';

const { write } = scratchFolder();
const { inJob, run } = testDatabase('tiles');
const grid = streetGrid(40, { lon: 180, lat: -17 });

beforeAll(() =>
  inJob(async (context) => {
    const elements = [...grid.elements()];
    // Going straight on from one way to the next is forbidden here and there, and the drivers do it all the same.
    const ways = elements.filter(({ type }) => type === 'way');
    const bans = ways.flatMap((way, i) => {
      const via = way.nodeIds.at(-1);
      if (i % 3 === 2 || ways[i + 2]?.nodeIds[0] !== via) return [];
      const [next, last] = [ways[i + 2].id, ways[i + 4]?.id ?? 0];
      const onward = i % 3 === 0 ? [`via node ${via}`, `to way ${next}`] : [`via way ${next}`, `to way ${last}`];
      const members = [`from way ${way.id}`, ...onward];
      return [relation(i, members, { type: 'restriction', restriction: 'no_straight_on' })];
    });
    ways.forEach(({ tags }, i) => i % 23 === 0 && tags.set(...(i % 2 ? ['access', 'private'] : ['tunnel', 'yes'])));
    await context.run(importRoads, { source: write('town.osm.pbf', osmPbf([...elements, ...bans])) });

    const traces = Array.from({ length: 20 }, (_, seed) => [`trip\t${seed};"`, grid.drive(seed)]);
    traces.push(['elsewhere', { time: [0], lat: [50], lon: [10] }]);
    const rows = traces.flatMap(([trip_id, { time, lat, lon }]) =>
      time.map((ts, seq) => ({ trip_id, seq, ts, lat: lat[seq], lon: lon[seq] })),
    );
    for (const [table, given] of Object.entries({
      trip_points: rows,
      trips: traces.map(([trip_id]) => ({ trip_id })),
    })) {
      const types = Object.fromEntries(definitionOf(table).columns.map(({ name, type }) => [name, type.toLowerCase()]));
      await context.tables.replace(table, fromRows(context.session, types, given));
    }
  }),
);

test('tiles in batches give the rows of broadcast, across the 180th meridian with closed roads, tunnels and turn restrictions', async () => {
  const rowsOf = async ({ trips, edges, points }) => ({
    trips: await trips.select('trip_id', 'status', 'parts', 'matched_points').orderBy('trip_id').collect(),
    edges: await edges.drop('length_m', 'confidence').orderBy('trip_id', 'seq').collect(),
    points: await points.drop('confidence').orderBy('trip_id', 'seq').collect(),
  });
  const { whole, tiled, load } = await inJob(async (context) => {
    const frames = await tiles(context, { options: {}, tiles: 10, batches: 2 });
    return {
      whole: await rowsOf(await broadcast(context, { options: {} })),
      tiled: await rowsOf(frames),
      load: frames.load,
    };
  });
  expect(load.shares).toBeGreaterThan(10);
  expect(load.pings).toBeGreaterThan(1.2 * whole.points.length);
  expect(whole.trips.filter(({ status }) => status === 'matched')).toHaveLength(20);
  expect(tiled).toEqual(whole);
});

test('Spark files edges of every length under the cells that tiles ask for', async () => {
  const lines = [0.001, 0.02, 0.5, 3].flatMap((span) => [
    [9.1, 45.3, 9.1, 45.3 + span],
    [180, -17, 180, -17 - span],
    [-0.0000001, 0, -span, 0],
  ]);
  const rows = lines.map((line) => ({ wkt: formatWktLine(line), length_m: lineLengthM(line) }));
  const filed = await inJob(({ session }) =>
    withCells(fromRows(session, { wkt: 'string', length_m: 'double' }, rows)).collect(),
  );
  expect(filed.map(({ cell }) => cell)).toEqual(lines.map((line) => cellOf({ line })));
});

test('--explain shows the estimate, the reason and the tiles', async () => {
  const { plans, output } = await run(match, { tiles: 4, explain: true });
  const shown = Object.fromEntries(plans.map(({ name, plan }) => [name, plan]));
  expect(shown['choice of plan']).toMatch(/3,120 edges[^]*Estimate: broadcast \d+ s[^]*Chosen: tiles, because --tiles/);
  expect(shown.tiles).toMatch(/^[4-6] tiles with pings[^]*side in degrees +pings +edges +shares/);
  expect(output).toEqual({});
});
