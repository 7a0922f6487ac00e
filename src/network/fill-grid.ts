import { wrapDegrees } from '../geo/distance.ts';
import { packLists, type PackedLists } from './arrays.ts';
import { ROWS_PER_DEGREE, bucketOf, columnOf, rowOf } from './grid.ts';
import { UNITS_PER_DEGREE, type NetworkArrays } from './layout.ts';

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
