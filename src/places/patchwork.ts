// PatchWork (Gouineau, Landry and Triplet 2016): clusters as patches of dense grid cells.

export interface PatchWorkOptions {
  /** A cell with this many points is dense. */
  minPoints: number;
  /** A dense cell joins when it has at least this share of the points of the cell that it is reached from. */
  ratio: number;
  /** Smaller clusters are dropped. */
  minCells: number;
}

/**
 * Gives the cells of each cluster, its densest first. `counts` holds the points by cell. Ties go to the lower
 * cell number, so the order of `counts` does not matter.
 */
export function patchWork(
  counts: ReadonlyMap<number, number>,
  neighboursOf: (cell: number) => number[],
  { minPoints, ratio, minCells }: PatchWorkOptions,
): number[][] {
  const dense = [...counts].filter(([, count]) => count >= minPoints).sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  const free = new Map(dense);
  const clusters: number[][] = [];
  for (const [seed] of dense) {
    if (!free.delete(seed)) continue;
    const cluster = [seed];
    for (const cell of cluster) {
      const needed = ratio * counts.get(cell)!;
      for (const neighbour of neighboursOf(cell)) {
        if ((free.get(neighbour) ?? -1) >= needed && free.delete(neighbour)) cluster.push(neighbour);
      }
    }
    if (cluster.length >= minCells) clusters.push(cluster);
  }
  return clusters;
}
