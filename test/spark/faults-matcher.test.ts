import { expect, test } from '@jest/globals';
import importPings from '../../jobs/import/pings/index.ts';
import match from '../../jobs/match/index.ts';
import segment from '../../jobs/trips/segment/index.ts';
import { col, when } from '../../src/connect/index.ts';
import { scratchFolder } from '../support/scratch.ts';
import { DRIVES, writeTown } from '../support/small-town.ts';
import { testDatabase } from '../support/spark.ts';

const town = writeTown(scratchFolder());

test('a trip that makes the matcher throw gets a status, and the other trips are matched', async () => {
  await testDatabase('throwing').inJob(async (context) => {
    const { tables } = context;
    await context.run(importPings, { source: town.pings });
    await context.run(segment, {});
    const points = await tables.read('trip_points');
    const [{ trip_id }] = await points.limit(1).collect();
    // No import lets such a latitude through.
    await tables.replace('trip_points', points.withColumns({ lat: when(col('trip_id').eq(trip_id), 95, col('lat')) }));
    await context.run(match, { roads: town.roads });

    const trips = await (await tables.read('matched_trips')).collect();
    const lost = trips.filter(({ matched_points }) => !matched_points);
    expect(lost).toMatchObject([{ trip_id, status: 'failed', error: expect.stringContaining('not within ±90°') }]);
    expect(trips).toHaveLength(DRIVES);
    expect(tables.written.matched_points).toBe(tables.written.trip_points);
  });
});
