import { col, cols, countRows, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import { cellColumn } from '../../../src/columns/cells.ts';
import { distanceColumn } from '../../../src/columns/distance.ts';

/** Cells a little larger than the radius, since a row's cells are narrower along its poleward side. */
const CELL_MARGIN = 1.05;

/** The POIs within a radius of each staypoint, by a join on the nine cells around it, with their scores. */
export function nearbyPois(staypoints: DataFrame, pois: DataFrame, radiusM: number): DataFrame {
  const { lat, lon, distance_m, count, squares } = cols('lat', 'lon', 'distance_m', 'count', 'squares');
  const sizeM = CELL_MARGIN * radiusM;
  const steps = fn.explode(fn.array(-1, 0, 1));
  const around = staypoints
    .where(lat.isNotNull())
    .select('object_id', 'place_id', 'lat', 'lon', steps.as('north'))
    .select('*', steps.as('east'))
    .withColumns({ cell: cellColumn(lat, lon, sizeM, cols('north', 'east')) });
  const placed = pois.select('poi_id', 'name', 'category', 'kind', {
    poi_lat: lat,
    poi_lon: lon,
    cell: cellColumn(lat, lon, sizeM),
  });

  const staypoint = { partitionBy: ['object_id', 'place_id'] };
  const square = distance_m.times(distance_m);
  // POIs that all lie on the staypoint itself share alike.
  const share = fn.coalesce(square.dividedBy(squares), fn.try_divide(1, count));
  return around
    .join(placed, ['cell'])
    .withColumns({ distance_m: distanceColumn(lat, lon, col('poi_lat'), col('poi_lon')) })
    .where(distance_m.le(radiusM))
    .withColumns({ count: countRows().over(staypoint), squares: fn.sum(square).over(staypoint) })
    .withColumns({ score: when(count.eq(1), 1, fn.negative(share).plus(1)) })
    .withColumns({ probability: col('score').dividedBy(fn.greatest(count.minus(1), 1)) });
}
