// Along a short missing road the matcher seldom gives the network up: it takes a way round, and calls a ping or
// two outliers. Any tracker has such strays, so they count only where there are far more than chance would give.
import { cellColumn } from '../../../src/columns/cells.ts';
import { col, cols, countRows, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { CellGrid } from '../../../src/places/cell-grid.ts';
import { basinsOf } from './basins.ts';
import { findExcursions } from './excursions.ts';
import { BOTH_ROADS, issueRows, lineOf, withBothRoads } from './issue-rows.ts';

const CELL_M = 60;
const MOST_CELLS = 200_000;
/** An excursion weighs as much as its strays, up to this; and this much if the matcher left the network. */
const FULL_WEIGHT = 3;
/** The weight that chance gives a ping: at least this, or so many times the fleet's share of lone strays. */
const CHANCE = { least: 0.01, loneStrays: 2 };
/** A place must have so many times that, with at least this logarithm of the ratio of Poisson likelihoods. */
const EXCESS = { times: 4, surprise: 5 };

const { object_id, left, strays, weight, expected, lat, lon } = cols(
  'object_id',
  'left',
  'strays',
  'weight',
  'expected',
  'lat',
  'lon',
);
const cell = cellColumn(lat, lon, CELL_M);

export async function missingRoads(
  context: JobContext,
  trips: DataFrame,
  roads: DataFrame,
  minObjects: number,
): Promise<DataFrame> {
  const { tables } = context;
  const raw = await tables.read('trip_points');
  const excursions = await tables.materialize(
    findExcursions(await tables.read('matched_points'), raw, trips).withColumns({
      cell,
      weight: when(left, FULL_WEIGHT, fn.least(strays, FULL_WEIGHT)),
    }),
    'excursions from the roads',
  );
  const { placeOfCell, loneStrays } = await groupCells(context, excursions);
  const chance = Math.max(
    CHANCE.least,
    (CHANCE.loneStrays * loneStrays) / ((await tables.info('trip_points'))!.rows || 1),
  );
  const pingsByPlace = raw
    .select({ cell })
    .join(placeOfCell, ['cell'])
    .groupBy('place')
    .agg({ expected: countRows().times(chance) });

  // The line is that of a crossing of middling length, among those with the most weight.
  const place = { partitionBy: ['place'] };
  const turn = fn.row_number().over({ ...place, orderBy: [weight.desc(), 'strays', 'span_m', 'trip_id', 'from_seq'] });
  const places = excursions
    .join(placeOfCell, ['cell'])
    .withColumns({ most: fn.max(weight).over(place) })
    .withColumns({
      from_middle: fn.abs(
        turn
          .minus(
            fn
              .count_if(weight.eq(col('most')))
              .over(place)
              .dividedBy(2),
          )
          .minus(0.75),
      ),
    })
    .groupBy('place')
    .agg({
      objects: fn.size(fn.collect_set(object_id)),
      trips: fn.size(fn.collect_set(col('trip_id'))),
      leavers: fn.size(fn.collect_set(when(left, object_id))),
      weight: fn.sum(weight),
      ...Object.fromEntries(
        ['from_edge', 'to_edge', 'vertices', 'lat', 'lon'].map((name) => [
          name,
          fn.min_by(col(name), col('from_middle')),
        ]),
      ),
    })
    .join(pingsByPlace, ['place'], 'left')
    .withColumns({ expected: fn.coalesce(expected, chance) });
  const surprise = weight
    .times(fn.ln(weight.dividedBy(expected)))
    .minus(weight)
    .plus(expected);
  const isExcess = weight.ge(expected.times(EXCESS.times)).and(surprise.ge(EXCESS.surprise));
  return issueRows(
    withBothRoads(places.where(col('leavers').ge(minObjects).or(isExcess)), roads),
    'missing_road',
    { lines: fn.array(lineOf(col('vertices'))), vertex: fn.concat_ws(' ', lon.cast('string'), lat.cast('string')) },
    BOTH_ROADS,
  );
}

/** Rows of `cell` and `place`, for the cells with excursions and those around them. */
async function groupCells(
  context: JobContext,
  excursions: DataFrame,
): Promise<{ placeOfCell: DataFrame; loneStrays: number }> {
  const cells = await context.collect<{ cell: number; weight: number; lone: number }>(
    excursions
      .groupBy('cell')
      .agg({ weight: fn.sum(weight), lone: fn.count_if(weight.eq(1)) })
      .orderBy(weight.desc(), 'cell')
      .limit(MOST_CELLS),
  );
  if (cells.length === MOST_CELLS) {
    context.note(`Missing roads were sought only at the ${formatCount(MOST_CELLS)} spots with the most stray pings.`);
  }
  const peaks = basinsOf(new Map(cells.map((row) => [row.cell, row.weight])), new CellGrid(CELL_M));
  const batch = { cell: [...peaks.keys()], place: [...peaks.values()] };
  return {
    placeOfCell: await context.upload({ cell: 'bigint', place: 'bigint' }, [batch]),
    loneStrays: cells.reduce((sum, row) => sum + row.lone, 0),
  };
}
