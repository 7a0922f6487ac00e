/** Who travels: it decides which OpenStreetMap ways count as roads, and how fast one moves on them. */
export const PROFILES = ['car', 'bicycle', 'foot'] as const;
export type Profile = (typeof PROFILES)[number];

/** A stretch of road between two junctions: one row of `road_edges`. */
export interface RoadEdge {
  edgeId: string;
  source: string;
  target: string;
  /** True when it may be travelled only from source to target. */
  oneway: boolean;
  osmWayId: number | null;
  highway: string | null;
  name: string | null;
  speedKmh: number | null;
  /** lon, lat, lon, lat… in WGS 84, from source to target. At least two vertices. */
  line: ArrayLike<number>;
}

/** A forbidden move from one directed edge onto the next: one row of `turn_restrictions`. */
export interface TurnRestriction {
  fromEdge: string;
  fromForward: boolean;
  toEdge: string;
  toForward: boolean;
}
