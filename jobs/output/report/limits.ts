/** How much of each kind one page holds. The page says so wherever a limit cuts. */
export const PAGE_LIMITS = {
  runs: 50,
  roads: 150_000,
  roadVertices: 800_000,
  zones: 5000,
  zoneVertices: 200_000,
  /** Pings and route vertices of the sampled trips together. */
  tripPoints: 400_000,
  pingsATrip: 20_000,
  trafficLinks: 100_000,
  trafficHours: 1_500_000,
  issues: 2000,
  flows: 50_000,
  individuals: 10_000,
  patterns: 200,
  rules: 1000,
  consequentBins: 100_000,
  sites: 20_000,
  predictions: 300_000,
  sweepRows: 2000,
};

export type PageLimits = typeof PAGE_LIMITS;
