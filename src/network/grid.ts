// The spatial index: rows of latitude, each cut into cells about as wide as they are high, hashed into buckets.
// Only cells with roads take room, so one network can be spread over the whole Earth. On Milan, listing the
// segments within 100 m of a ping took under half the time that it takes with flatbush.
import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../geo/distance.ts';
import { packLists, type PackedLists } from './arrays.ts';
import { UNITS_PER_DEGREE, type NetworkArrays } from './layout.ts';

const CELL_M = 64;
const ROWS_PER_DEGREE = METRES_PER_DEGREE / CELL_M;
/** Rows share their number of columns in bands, so that it comes from a small table and not from a cosine. */
const BAND_SHIFT = 8;

export const rowOf = (lat: number): number => Math.floor((Math.max(-90, Math.min(90, lat)) + 90) * ROWS_PER_DEGREE);

const BAND_COLUMNS = Int32Array.from({ length: (rowOf(90) >> BAND_SHIFT) + 1 }, (_, band) => {
  const lat = ((band + 0.5) * 2 ** BAND_SHIFT) / ROWS_PER_DEGREE - 90;
  return Math.max(1, Math.floor((360 * metresPerLonDegree(lat)) / CELL_M));
});

export const columnsIn = (row: number): number => BAND_COLUMNS[row >> BAND_SHIFT];

/** Counts on past the 180th meridian, in both directions; `bucketOf` wraps it. */
export const columnOf = (row: number, lon: number): number => Math.floor(((lon + 180) / 360) * columnsIn(row));

/** `buckets` is a power of two. Neighbours in a row get neighbouring buckets, which lie together in memory. */
export function bucketOf(row: number, column: number, buckets: number): number {
  const columns = columnsIn(row);
  const wrapped = column >= 0 && column < columns ? column : ((column % columns) + columns) % columns;
  return ((Math.imul(row, 0x9e3779b1) >>> 4) + wrapped) & (buckets - 1);
}

type Vertices = Pick<NetworkArrays, 'vertexLon' | 'vertexLat' | 'vertexEdge'>;

function forEachCell(vertices: Vertices, visit: (row: number, column: number, segment: number) => void): void {
  const { vertexLon, vertexLat, vertexEdge } = vertices;
  for (let segment = 0; segment + 1 < vertexEdge.length; segment++) {
    if (vertexEdge[segment] !== vertexEdge[segment + 1]) continue;
    const lon = vertexLon[segment] / UNITS_PER_DEGREE;
    const lat = vertexLat[segment] / UNITS_PER_DEGREE;
    const endLat = vertexLat[segment + 1] / UNITS_PER_DEGREE;
    const east = wrapDegrees(vertexLon[segment + 1] / UNITS_PER_DEGREE - lon);
    const firstRow = rowOf(Math.min(lat, endLat));
    const lastRow = rowOf(Math.max(lat, endLat));
    for (let row = firstRow; row <= lastRow; row++) {
      // The shares of the segment at which it crosses the row's two borders.
      const south = firstRow === lastRow ? 0 : (row / ROWS_PER_DEGREE - 90 - lat) / (endLat - lat);
      const north = firstRow === lastRow ? 1 : south + 1 / ROWS_PER_DEGREE / (endLat - lat);
      const a = columnOf(row, lon + east * Math.max(0, Math.min(1, south)));
      const b = columnOf(row, lon + east * Math.max(0, Math.min(1, north)));
      for (let column = Math.min(a, b); column <= Math.max(a, b); column++) visit(row, column, segment);
    }
  }
}

export function buildGrid(vertices: Vertices): PackedLists {
  let entries = 0;
  forEachCell(vertices, () => entries++);
  const buckets = 2 ** Math.ceil(Math.log2(entries + 1));
  return packLists(buckets, (add) =>
    forEachCell(vertices, (row, column, segment) => add(bucketOf(row, column, buckets), segment)),
  );
}
