// The grid of the range join: rows of latitude, each cut into cells about as wide as they are high.
// Coordinates here are in the network's units, so that distances come out as the matcher's own search has them.
import { col, cols, type Column, type DataFrame, fn, when } from '../../../../src/connect/index.ts';
import { METRES_PER_DEGREE } from '../../../../src/geo/distance.ts';
import { UNITS_PER_DEGREE } from '../../../../src/network/layout.ts';
import { distanceColumn } from '../../../../src/columns/distance.ts';

export const METRES_PER_UNIT = METRES_PER_DEGREE / UNITS_PER_DEGREE;
const TURN = 360 * UNITS_PER_DEGREE;
/** Smaller cells would only multiply the copies of each segment. */
const LEAST_CELL_M = 50;

const inUnits = (degrees: Column): Column => fn.rint(degrees.cast('double').times(UNITS_PER_DEGREE));
const inDegrees = (units: Column): Column => units.dividedBy(UNITS_PER_DEGREE);
const cosineAt = (y: Column): Column => fn.cos(fn.radians(inDegrees(y)));

/** A difference of longitudes, the short way round. */
export function wrapped(dx: Column): Column {
  return dx.minus(fn.rint(dx.times(1 / TURN)).times(TURN));
}

/**
 * The straight pieces of each edge, between (xa, ya) at `start_m` along it and (xb, yb) at `end_m`. Edges that are
 * drawn over each other must tie as they do in a `Network`: so a piece's ends come in an order of their own, whichever
 * way it is drawn, and inner vertices have their offsets in single precision.
 */
export function segmentsOf(edges: DataFrame): DataFrame {
  const { xa, ya, xb, yb, vertex, span_m } = cols('xa', 'ya', 'xb', 'yb', 'vertex', 'span_m');
  const along = { partitionBy: ['edge_id'], orderBy: ['position'] };
  const vertices = fn.split(fn.regexp_extract(col('wkt'), String.raw`\((.*)\)`, 1), ', *');
  const { start_m, end_m } = cols('start_m', 'end_m');
  const single = (metres: Column): Column => metres.cast('float').cast('double');
  const inOrder = (first: Column, second: Column): Column =>
    when(xb.lt(xa).or(xb.eq(xa).and(yb.lt(ya))), second, first);
  const upToEnd = fn.sum(span_m).over({ ...along, rows: [-Infinity, 0] });
  return edges
    .select('edge_id', fn.posexplode(vertices).as('position', 'vertex'))
    .withColumns({ xa: inUnits(fn.split_part(vertex, ' ', 1)), ya: inUnits(fn.split_part(vertex, ' ', 2)) })
    .withColumns({ xb: fn.lead(xa).over(along), yb: fn.lead(ya).over(along) })
    .where(xb.isNotNull())
    .withColumns({ span_m: distanceColumn(inDegrees(ya), inDegrees(xa), inDegrees(yb), inDegrees(xb)) })
    .withColumns({
      start_m: single(fn.coalesce(fn.sum(span_m).over({ ...along, rows: [-Infinity, -1] }), 0)),
      end_m: when(fn.lead(span_m).over(along).isNull(), upToEnd, single(upToEnd)),
    })
    .select('edge_id', {
      xa: inOrder(xa, xb),
      ya: inOrder(ya, yb),
      start_m: inOrder(start_m, end_m),
      xb: inOrder(xb, xa),
      yb: inOrder(yb, ya),
      end_m: inOrder(end_m, start_m),
    });
}

export class Grid {
  private readonly reach: number;
  private readonly height: number;

  constructor(radiusM: number) {
    this.reach = Math.ceil(radiusM / METRES_PER_UNIT) + 1;
    this.height = Math.ceil(Math.max(LEAST_CELL_M, radiusM) / METRES_PER_UNIT);
  }

  /** Each point at (x, y) in its one cell, with the metres of a unit eastwards there. */
  placePoints(points: DataFrame): DataFrame {
    const { x, y, lat, lon } = cols('x', 'y', 'lat', 'lon');
    return points
      .select('trip_id', 'seq', { x: inUnits(lon), y: inUnits(lat) })
      .withColumns({ row: this.rowOf(y) })
      .withColumns({ columns: this.columnsInRow() })
      .select('trip_id', 'seq', 'x', 'y', {
        east_scale: cosineAt(y).times(METRES_PER_UNIT),
        cell: cellOf(columnOf(x)),
      });
  }

  /**
   * A copy of each segment for every cell from which it may be in reach. Each row of the grid gets only the
   * stretch near it, so the copies of a long diagonal grow with its length and not with its bounding box.
   */
  spreadSegments(segments: DataFrame): DataFrame {
    const { reach, height } = this;
    const { xa, ya, xb, yb, row, first, last } = cols('xa', 'ya', 'xb', 'yb', 'row', 'first', 'last');
    const { xs, xn, margin } = cols('xs', 'xn', 'margin');
    const rows = fn.sequence(this.rowOf(fn.least(ya, yb).minus(reach)), this.rowOf(fn.greatest(ya, yb).plus(reach)));
    const [south, north] = [row.times(height), row.plus(1).times(height)];
    const xAt = (y: Column, whenLevel: number): Column => {
      const share = when(ya.eq(yb), whenLevel, clamped(y.minus(ya).dividedBy(yb.minus(ya))));
      return xa.plus(wrapped(xb.minus(xa)).times(share));
    };
    const leastCosine = fn.greatest(fn.least(cosineAt(south), cosineAt(north)), reach / TURN);
    return segments
      .select('*', fn.explode(rows).as('row'))
      .withColumns({
        columns: this.columnsInRow(),
        xs: xAt(south.minus(reach), 0),
        xn: xAt(north.plus(reach), 1),
        margin: fn.pow(leastCosine, -1).times(reach),
      })
      .withColumns({
        first: columnOf(fn.least(xs, xn).minus(margin)),
        last: columnOf(fn.greatest(xs, xn).plus(margin)),
      })
      .select('*', fn.explode(fn.sequence(first, fn.least(last, first.plus(col('columns')).minus(1)))).as('column'))
      .select('edge_id', 'xa', 'ya', 'xb', 'yb', 'start_m', 'end_m', {
        cell: cellOf(col('column')),
        mid_x: fn.least(xs, xn).plus(fn.abs(xn.minus(xs)).times(0.5)),
        reach_x: fn.abs(xn.minus(xs)).times(0.5).plus(margin),
        mid_y: ya.plus(yb).times(0.5),
        reach_y: fn.abs(yb.minus(ya)).times(0.5).plus(reach),
      });
  }

  private rowOf(y: Column): Column {
    return fn.floor(y.dividedBy(this.height));
  }

  private columnsInRow(): Column {
    const middle = col('row').plus(0.5).times(this.height);
    return fn.greatest(fn.floor(cosineAt(middle).times(TURN / this.height)), 1);
  }
}

/** For a point joined to a copy of a segment: a cheap test that every segment in reach passes. */
export function mayBeInReach(): Column {
  const near = (difference: Column, reach: string): Column => fn.abs(difference).le(col(reach));
  return near(col('y').minus(col('mid_y')), 'reach_y').and(near(wrapped(col('x').minus(col('mid_x'))), 'reach_x'));
}

export function clamped(share: Column): Column {
  return fn.greatest(0, fn.least(1, share));
}

/** Counts on past the 180th meridian; `cellOf` wraps it. */
function columnOf(x: Column): Column {
  return fn.floor(x.times(1 / TURN).times(col('columns')));
}

function cellOf(column: Column): Column {
  return fn.shiftleft(col('row'), 32).plus(fn.pmod(column, col('columns')));
}
