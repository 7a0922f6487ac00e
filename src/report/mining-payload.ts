// The sections of the payload that come from mining and sweeps.

export interface RegionList {
  regions: string[];
  count: number;
  support: number;
}

export interface Patterns {
  layer: string;
  singles: RegionList[];
  sets: RegionList[];
  /** The last region is the consequent. */
  rules: (RegionList & { confidence: number; lift: number })[];
  sequences: RegionList[];
  leftOut: string[];
}

export interface SiteEvent {
  offset: number;
  site: string;
  state: string;
}

export interface Rule {
  rank: number;
  antecedent: SiteEvent[];
  consequent: SiteEvent;
  kind: string;
  support: number;
  confidence: number;
  lift: number;
}

/** All the rules with one consequent whose confidence, in whole per cent, is `percent`. */
export interface ConsequentBin {
  site: string;
  state: string;
  percent: number;
  rules: number;
  sum: number;
  least: number;
  greatest: number;
}

export interface Rules {
  stepS: number | null;
  sites: { id: string; name: string | null; lat: number; lon: number }[];
  rules: Rule[];
  consequents: ConsequentBin[];
  /** In order of time; each holds columns, with a row for each site. */
  predictions: {
    at: number;
    sites: string[];
    predicted: (string | null)[];
    actual: (string | null)[];
    confidences: (number | null)[];
    /** Where the method gives probabilities: the likeliest change into a state of interest, and that of any. */
    warnings?: ({ state: string; probability: number } | null)[];
  }[];
  /** Over all predictions. `unchanged` counts those where the state stayed as it was: the baseline's hits. */
  outcomes: { predicted: string | null; actual: string; count: number; unchanged: number }[];
  leftOut: Record<'sites' | 'rules' | 'consequents' | 'predictions', string[]>;
}

export interface Sweeps {
  sweeps: Sweep[];
  leftOut: string[];
}

export interface Sweep {
  title: string;
  /** Those that take more than one value, or all where none does. */
  parameters: SweepColumn[];
  measures: SweepColumn[];
  rows: Record<string, string | number | null>[];
}

export interface SweepColumn {
  key: string;
  label: string;
  isShare?: boolean;
}
