// A match as numbers, in one array: a head, then a column for each field of the
// points, then one for each field of the passages. NaN stands for null.
import { toInt, type int } from '../network/int.ts';

// The head: the counts of points and passages, then what `summarise` works out.
export const POINTS = 0;
export const EDGES = 1;
export const PARTS = 2;
export const MATCHED_POINTS = 3;
export const OFF_NETWORK_POINTS = 4;
export const ROUTE_M = 5;
export const MEAN_CONFIDENCE = 6;
export const ROUTE_CONFIDENCE = 7;
export const MEAN_NOISE_M = 8;
// And the model's `Assumptions`.
export const CLOCK_TRUSTED = 9;
export const BLIND_SHARE = 10;
export const UNSEEN_M = 11;
export const HEAD = 12;

// The columns of the points. A status is an index into POINT_STATUSES.
export const STATUS = 0;
export const ROUTE_INDEX = 1;
export const OFFSET_M = 2;
export const LAT = 3;
export const LON = 4;
export const DISTANCE_M = 5;
export const POINT_CONFIDENCE = 6;
export const NOISE_M = 7;
export const POINT_COLUMNS = 8;

// The columns of the passages.
export const PART = 0;
export const EDGE = 1;
export const FLAGS = 2;
export const ENTERED_AT = 3;
export const LEFT_AT = 4;
export const FROM_M = 5;
export const LENGTH_M = 6;
export const EDGE_CONFIDENCE = 7;
export const EDGE_COLUMNS = 8;

// The flags of a passage.
export const FORWARD = 1;
export const WHOLE = 2;
export const WRONG_WAY = 4;
export const FORBIDDEN_TURN = 8;
export const CLOSED_ROAD = 16;

export const tableLength = (points: int, edges: int): int => HEAD + POINT_COLUMNS * points + EDGE_COLUMNS * edges;

/** Where a column begins. */
export const pointColumn = (table: Float64Array, field: int): int => HEAD + field * toInt(table[POINTS]);
export const edgeColumn = (table: Float64Array, field: int): int =>
  HEAD + POINT_COLUMNS * toInt(table[POINTS]) + field * toInt(table[EDGES]);
export const usedLength = (table: Float64Array): int => edgeColumn(table, EDGE_COLUMNS);
