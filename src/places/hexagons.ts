// The H3 grid as a layer of zones. The layer is named as in --grid, and a zone by its cell's index.
import { cellToBoundary, cellToLatLng, latLngToCell } from 'h3-js';

export const hexagonAt = (lat: number, lon: number, grid: string): string =>
  latLngToCell(lat, lon, Number(grid.slice('h3:'.length)));

export function centreOfHexagon(cell: string): { lat: number; lon: number } {
  const [lat, lon] = cellToLatLng(cell);
  return { lat, lon };
}

/** As WKT. A cell on the antimeridian goes on past it, so that it is drawn in one piece. */
export function outlineOfHexagon(cell: string): string {
  const centre = centreOfHexagon(cell);
  const ring = cellToBoundary(cell, true).map(
    ([lon, lat]) => `${lon + 360 * Math.round((centre.lon - lon) / 360)} ${lat}`,
  );
  return `POLYGON ((${ring.join(', ')}))`;
}
