export type Tags = ReadonlyMap<string, string>;

/** Shared by the untagged elements, which are most of a file. */
export const NO_TAGS: Tags = new Map();

interface Element {
  id: number;
  /** Files may leave it out. */
  version?: number;
  tags: Tags;
}

export interface OsmNode extends Element {
  type: 'node';
  lon: number;
  lat: number;
}

export interface OsmWay extends Element {
  type: 'way';
  nodeIds: number[];
}

export interface OsmMember {
  type: OsmType;
  id: number;
  role: string;
}

export interface OsmRelation extends Element {
  type: 'relation';
  members: OsmMember[];
}

export type OsmElement = OsmNode | OsmWay | OsmRelation;

/** In the order of their codes in PBF. */
export const OSM_TYPES = ['node', 'way', 'relation'] as const;
export type OsmType = (typeof OSM_TYPES)[number];

export const isOnEarth = (lon: number, lat: number): boolean => Math.abs(lon) <= 180 && Math.abs(lat) <= 90;
