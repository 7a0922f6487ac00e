import type { CellGrid } from '../../../src/places/cell-grid.ts';

/**
 * Groups weighted cells around their peaks. The weights are smoothed over each cell's neighbours, and every
 * cell that has any climbs to its heaviest neighbour until it can no more. Gives the peak of each such cell.
 */
export function basinsOf(weights: ReadonlyMap<number, number>, grid: CellGrid): Map<number, number> {
  const heights = new Map<number, number>();
  for (const [cell, weight] of weights) {
    heights.set(cell, (heights.get(cell) ?? 0) + weight);
    for (const other of grid.neighboursOf(cell)) heights.set(other, (heights.get(other) ?? 0) + weight);
  }
  const highestFirst = [...heights].sort(([a, heightA], [b, heightB]) => heightB - heightA || a - b);
  const ranks = new Map(highestFirst.map(([cell], rank) => [cell, rank]));
  const peaks = new Map<number, number>();
  highestFirst.forEach(([cell], rank) => {
    const above = Math.min(...grid.neighboursOf(cell).map((other) => ranks.get(other) ?? rank));
    peaks.set(cell, above < rank ? peaks.get(highestFirst[above][0])! : cell);
  });
  return peaks;
}
