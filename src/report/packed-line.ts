// Shared with the page, so it imports nothing.

/** Lon, lat, lon, lat… in millionths of a degree, each as its step from the vertex before: small, and quick to gzip. */
export type PackedLine = number[];

const UNITS_A_DEGREE = 1e6;
const FULL_TURN = 360 * UNITS_A_DEGREE;

/** A line that crosses the antimeridian goes on past 180°, so that it is not drawn the long way round. */
export function packLine(line: ArrayLike<number>): PackedLine {
  const packed: PackedLine = [];
  let [lon, lat] = [0, 0];
  for (let i = 0; i < line.length; i += 2) {
    let east = Math.round(line[i] * UNITS_A_DEGREE) - lon;
    if (i > 0 && Math.abs(east) > FULL_TURN / 2) east -= Math.round(east / FULL_TURN) * FULL_TURN;
    const north = Math.round(line[i + 1] * UNITS_A_DEGREE) - lat;
    packed.push(east, north);
    lon += east;
    lat += north;
  }
  return packed;
}

/** The vertices as latitude and longitude, in the order that Leaflet takes them. */
export function unpackLine(packed: PackedLine): [number, number][] {
  const vertices: [number, number][] = [];
  let [lon, lat] = [0, 0];
  for (let i = 0; i < packed.length; i += 2) {
    lon += packed[i];
    lat += packed[i + 1];
    vertices.push([lat / UNITS_A_DEGREE, lon / UNITS_A_DEGREE]);
  }
  return vertices;
}
