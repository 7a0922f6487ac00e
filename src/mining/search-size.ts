// Judges from samples whether a search for patterns would explode, before Spark is asked to make it.

/** Transactions come in groups that share no item, so each group is a search of its own. */
export interface Group {
  id: number;
  rows: number;
  items: number;
  /** Grows with the number of patterns that the group could hold. */
  load: number;
}

/** A `share` of the rows of one group, which stands for `weight` groups. */
export interface SampledGroup {
  id: number;
  share: number;
  weight: number;
}

export type PatternCounter<Row> = (rows: Row[], minCount: number, cap: number) => number;

const HEAVY_GROUPS = 32;
const OTHER_GROUPS = 32;
const MIN_SAMPLE_ROWS = 8192;
/** A pattern at the least support is to be expected this often in a sample. */
const SAMPLE_HITS = 40;
const MAX_SAMPLE_ITEMS = 4_000_000;
const SUPPORTS = [
  0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001,
];

/** The least count that has a support. The margin keeps 0.07 of 100, which is 7.000000000000001, at 7. */
export const countAtSupport = (support: number, total: number): number =>
  Math.max(1, Math.ceil(support * total - 1e-7));

/** The groups most likely to explode, each for itself, and an even spread of the others. */
export function planSample(groups: readonly Group[], support: number): SampledGroup[] {
  const byLoad = groups.toSorted((a, b) => b.load - a.load || a.id - b.id);
  const others = byLoad.slice(HEAVY_GROUPS);
  const spread = Math.min(OTHER_GROUPS, others.length);
  const weight = others.length / spread;
  const chosen = [
    ...byLoad.slice(0, HEAVY_GROUPS).map((group) => ({ ...group, weight: 1 })),
    ...Array.from({ length: spread }, (_, i) => ({ ...others[Math.floor(i * weight)], weight })),
  ];
  const wantedRows = Math.max(MIN_SAMPLE_ROWS, SAMPLE_HITS / support);
  return chosen.map((group) => ({
    id: group.id,
    weight: group.weight,
    share: Math.min(1, wantedRows / group.rows, MAX_SAMPLE_ITEMS / chosen.length / group.items),
  }));
}

/** Exact where the samples are whole, and otherwise on the high side. Once past `cap` it stops. */
export function estimatePatterns<Row>(
  samples: readonly (SampledGroup & { rows: Row[] })[],
  count: PatternCounter<Row>,
  minCount: number,
  cap: number,
): number {
  let total = 0;
  for (const { rows, share, weight } of samples) {
    // Two standard deviations less, so that chance hides few of the patterns that are just frequent.
    const inSample = Math.ceil(minCount * share - 2 * Math.sqrt(minCount * share * (1 - share)));
    total += weight * count(rows, Math.max(1, inSample), (cap - total) / weight);
    if (total > cap) break;
  }
  return total;
}

/** The lowest round support above a refused one that `fits`. */
export function supportThatFits(refused: number, fits: (support: number) => boolean): number | undefined {
  let lowest: number | undefined;
  for (const support of SUPPORTS) {
    if (support <= refused || !fits(support)) break;
    lowest = support;
  }
  return lowest;
}
