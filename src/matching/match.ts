import { MatchColumns, type EdgeNames } from './match-columns.ts';
import type { Assumptions, MatchedEdge, MatchedPoint } from './match-rows.ts';
import * as head from './table.ts';

export * from './match-rows.ts';

/** `partial`: the route has several parts, or some pings are off the network. */
export type TripStatus = 'matched' | 'partial' | 'unmatched';

export type LonLat = [lon: number, lat: number];

/** @internal */
export const NO_ASSUMPTIONS: Assumptions = { noiseM: [], clockTrusted: true, blindShare: 0, unseenM: 0 };

/** @internal Where a match's ids and lines come from. */
export interface Roads extends EdgeNames {
  draw(columns: MatchColumns): LonLat[][];
}

/** What a match holds beside its plain fields. Its columns and rows are made when they are first read. */
class Hidden {
  readonly table: Float64Array;
  readonly roads: Roads;
  points: MatchedPoint[] | undefined;
  edges: MatchedEdge[] | undefined;
  private views: MatchColumns | undefined;

  constructor(table: Float64Array, roads: Roads) {
    this.table = table;
    this.roads = roads;
  }

  get columns(): MatchColumns {
    return (this.views ??= new MatchColumns(this.table, this.roads));
  }
}

/** A property that is made from the columns when it is first read, and otherwise acts as a plain one. */
function lazy<Name extends 'points' | 'edges'>(
  name: Name,
  make: (columns: MatchColumns) => Hidden[Name],
): PropertyDescriptor {
  return {
    enumerable: true,
    configurable: true,
    get(this: { hidden: Hidden }) {
      return (this.hidden[name] ??= make(this.hidden.columns));
    },
    set(this: { hidden: Hidden }, value: Hidden[Name]) {
      this.hidden[name] = value;
    },
  };
}

const POINTS = lazy('points', (columns) => columns.pointRows());
const EDGES = lazy('edges', (columns) => columns.edgeRows());

/** The result for one trip. */
export class Match {
  readonly status: TripStatus;
  readonly parts: number;
  readonly matchedPoints: number;
  readonly lengthM: number;
  /** The mean confidence of the pings that are not outliers, those off the network counting as 0. */
  readonly confidence: number;
  /** The share of the route that can be expected to be right, from 0 to 1. What the route leaves out counts as wrong. */
  readonly routeConfidence: number;
  /** The mean position error on each axis that `hmm` was told or found, in metres. Null for the other models. */
  readonly noiseM: number | null;
  /** False when no traveller could have kept the trip's times. The route then has none. */
  readonly clockTrusted: boolean;
  /** One for each ping of the trace, in its order. */
  declare readonly points: MatchedPoint[];
  /** The route, in the order of travel. */
  declare readonly edges: MatchedEdge[];
  declare private readonly hidden: Hidden;

  /** @internal The table is the one that `table.ts` describes, and is kept. */
  constructor(table: Float64Array, roads: Roads) {
    const parts = table[head.PARTS] | 0;
    this.status = parts === 0 ? 'unmatched' : parts > 1 || table[head.OFF_NETWORK_POINTS] > 0 ? 'partial' : 'matched';
    this.parts = parts;
    this.matchedPoints = table[head.MATCHED_POINTS] | 0;
    this.lengthM = table[head.ROUTE_M];
    this.confidence = table[head.MEAN_CONFIDENCE];
    this.routeConfidence = table[head.ROUTE_CONFIDENCE];
    this.noiseM = Number.isNaN(table[head.MEAN_NOISE_M]) ? null : table[head.MEAN_NOISE_M];
    this.clockTrusted = table[head.CLOCK_TRUSTED] === 1;
    // Not enumerable, so that a match can be cloned, compared and sent to a worker as plain data.
    Object.defineProperty(this, 'hidden', { value: new Hidden(table, roads) });
    Object.defineProperty(this, 'points', POINTS);
    Object.defineProperty(this, 'edges', EDGES);
  }

  /** @internal The same as `points` and `edges`, without an object for each. */
  get columns(): MatchColumns {
    return this.hidden.columns;
  }

  /** @internal */
  get assumptions(): Assumptions {
    return {
      noiseM: this.columns.points.noiseM,
      clockTrusted: this.clockTrusted,
      blindShare: this.hidden.table[head.BLIND_SHARE],
      unseenM: this.hidden.table[head.UNSEEN_M],
    };
  }

  /** One line for each part, of at least two positions: the coordinates of a GeoJSON MultiLineString. */
  geometry(): LonLat[][] {
    return this.hidden.roads.draw(this.columns);
  }

  /** @internal So that `console.log` shows the points and edges, and not that they have getters. */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return { ...this };
  }
}
