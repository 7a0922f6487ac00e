// What the job hands to the page. Instants are Unix milliseconds. `leftOut` holds sentences for the reader.
import type { Patterns, Rules, Sweeps } from './mining-payload.ts';
import type { PackedLine } from './packed-line.ts';

export type * from './mining-payload.ts';

export interface Payload {
  overview: Overview;
  base: BaseMap;
  trips?: Trips;
  traffic?: Traffic;
  issues?: Issues;
  places?: Places;
  patterns?: Patterns;
  rules?: Rules;
  sweeps?: Sweeps;
}

export type SectionName = keyof Payload;

export interface Overview {
  /** Empty for a run without Spark. */
  database: string;
  version: string;
  writtenAt: number;
  timeZone: string;
  tiles: { url: string; fromOpenStreetMap: boolean };
  credit?: string;
  tables: { name: string; rows: number | null; comment: string; changedSource?: string }[];
  /** Newest first. */
  runs: Run[];
  /** What became of the pings on their way into trips. */
  pings?: { read: number; kept: number; keptAs: string; dropped: Record<string, number> };
  matching?: Matching;
  leftOut: string[];
}

export interface Run {
  id: string;
  job: string;
  startedAt: number;
  seconds: number;
  outcome: string;
  error: string | null;
  parameters: Record<string, unknown>;
  input: Record<string, number>;
  output: Record<string, number>;
  /** By `noun: reason`. */
  dropped: Record<string, number>;
  stepSeconds: Record<string, number>;
}

export interface Matching {
  tripsByStatus: Record<string, number>;
  /** By route confidence where there is one, in equal bins from 0 to 1. */
  tripsByConfidence: number[];
  points: number;
  matchedPoints: number;
  lengthM: number;
  noisyTrips?: number;
  untrustedClocks?: number;
}

export interface BaseMap {
  /** Column by column. A rank is 0 for a main road, 1 for a street or an unknown class, 2 for a lane, a path or a closed road. */
  roads: { lines: PackedLine[]; names: (string | null)[]; ranks: number[] };
  zones: Zone[];
  fromOpenStreetMap: boolean;
  leftOut: string[];
}

export interface Zone {
  layer: string;
  name: string;
  lat: number;
  lon: number;
  /** Outlines and holes alike, to be filled by the even-odd rule. */
  rings: PackedLine[];
}

export interface Trips {
  trips: Trip[];
  leftOut: string[];
}

export interface Trip {
  id: string;
  objectId: string | null;
  /** Null before `match` has run. */
  status: string | null;
  /** Of the pings. */
  confidence: number | null;
  /** These three are null in tables that an earlier release matched. */
  routeConfidence?: number | null;
  noiseM?: number | null;
  clockTrusted?: boolean | null;
  lengthM: number | null;
  startedAt: number | null;
  endedAt: number | null;
  points: number;
  matchedPoints: number | null;
  error: string | null;
  /** A line for each unbroken part. */
  route: PackedLine[];
  guesses?: Guess[];
  /** Column by column, in order; `snapped` has a place for each ping whose status is `matched`. */
  pings: {
    line: PackedLine;
    snapped: PackedLine;
    statuses: (string | null)[];
    atS: (number | null)[];
    confidences: (number | null)[];
  };
  /** The named streets taken, in order. */
  streets: string[];
}

/** A stretch of a route that may well be wrong. Its ends are shares of the part's length. */
export interface Guess {
  part: number;
  from: number;
  to: number;
}

export interface Traffic {
  timeZone: string;
  /** The busiest first. */
  links: Link[];
  leftOut: string[];
}

/** One direction of an edge, drawn in the direction of travel. */
export interface Link {
  edgeId: string;
  name: string | null;
  line: PackedLine;
  trips: number;
  speedKmh: number | null;
  /**
   * The hours of the week that have trips, each as its step from the one before (the first from Monday 00:00),
   * with their trips and speeds (-1 for none). Missing where the report had no room for them.
   */
  hourly?: { steps: number[]; trips: number[]; speedsKmh: number[] };
}

export interface Issues {
  /** Those with the most vehicles first. */
  issues: Issue[];
  leftOut: string[];
}

/** A row of `map_issues`. */
export interface Issue {
  kind: 'wrong_way' | 'forbidden_turn' | 'closed_road' | 'missing_road';
  objects: number;
  trips: number;
  lawfulObjects: number | null;
  rule: string | null;
  name: string | null;
  edgeIds: string[];
  osmWayIds: number[];
  osmId: number | null;
  lat: number;
  lon: number;
  lines: PackedLine[];
}

export interface Places {
  people: number;
  staypoints: number;
  /** The people who have a place with each label. */
  peopleByLabel: Record<string, number>;
  /** The fewest people that a figure rests on. */
  floor: number;
  byZone: { layer: string; zone: string; label: string; people: number }[];
  /** The time that all people together spent in each hour of the week. */
  hours: { label: string; weekday: number; hour: number; hours: number }[];
  categories: { label: string; category: string; staypoints: number }[];
  flowLayer?: string;
  flows: Flow[];
  commuteLayer?: string;
  commutes: Commute[];
  /** Only with `--show-homes`. */
  individuals: { objectId: string; label: string; lat: number; lon: number }[];
  leftOut: string[];
}

export interface Commute {
  from: string;
  to: string;
  /** Rounded down to a multiple of the floor. */
  people: number;
  durationS: number | null;
}

/** What the flows are not grouped by is null. */
export interface Flow {
  from: string;
  to: string;
  fromLabel: string | null;
  toLabel: string | null;
  hour: number | null;
  moves: number;
}
