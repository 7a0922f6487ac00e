// The spatial index: rows of latitude, each cut into cells about as wide as they are high, hashed into buckets.
// Only cells with roads take room, so one network can be spread over the whole Earth. On Milan, listing the
// segments within 100 m of a ping took under half the time that it takes with flatbush.
import { METRES_PER_DEGREE, metresPerLonDegree } from '../geo/distance.ts';
import { maxInt, toInt, type int } from './int.ts';

const CELL_M = 64;
export const ROWS_PER_DEGREE = METRES_PER_DEGREE / CELL_M;
/** Rows share their number of columns in bands, so that it comes from a small table and not from a cosine. */
const BAND_SHIFT = 8;
const BAND_ROWS = 1 << BAND_SHIFT;
/** 2³² over the golden ratio, as a signed number. */
const SCRAMBLER = -0x61c8864f;

export const rowOf = (lat: number): int => toInt((Math.max(-90, Math.min(90, lat)) + 90) * ROWS_PER_DEGREE);

const BAND_COLUMNS = new Int32Array((rowOf(90) >> BAND_SHIFT) + 1);
for (let band = 0; band < BAND_COLUMNS.length; band++) {
  const lat = ((band + 0.5) * BAND_ROWS) / ROWS_PER_DEGREE - 90;
  BAND_COLUMNS[band] = maxInt(1, toInt((360 * metresPerLonDegree(lat)) / CELL_M));
}

export const columnsIn = (row: int): int => BAND_COLUMNS[row >> BAND_SHIFT];

/** Counts on past the 180th meridian, in both directions; `bucketOf` wraps it. */
export const columnOf = (row: int, lon: number): int => toInt(Math.floor(((lon + 180) / 360) * columnsIn(row)));

/** `buckets` is a power of two. Neighbours in a row get neighbouring buckets, which lie together in memory. */
export function bucketOf(row: int, column: int, buckets: int): int {
  const columns = columnsIn(row);
  const wrapped = column >= 0 && column < columns ? column : ((column % columns) + columns) % columns;
  return ((toInt(Math.imul(row, SCRAMBLER)) >>> 4) + wrapped) & (buckets - 1);
}
