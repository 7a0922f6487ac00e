export type Tags = ReadonlyMap<string, string>;

/** Shared by the untagged elements, which are most of a file. */
export const NO_TAGS: Tags = new Map();

export interface OsmNode {
  type: 'node';
  id: number;
  lon: number;
  lat: number;
  tags: Tags;
}

export interface OsmWay {
  type: 'way';
  id: number;
  nodeIds: number[];
  tags: Tags;
}

export interface OsmMember {
  type: OsmType;
  id: number;
  role: string;
}

export interface OsmRelation {
  type: 'relation';
  id: number;
  members: OsmMember[];
  tags: Tags;
}

export type OsmElement = OsmNode | OsmWay | OsmRelation;

/** In the order of their codes in PBF. */
export const OSM_TYPES = ['node', 'way', 'relation'] as const;
export type OsmType = (typeof OSM_TYPES)[number];
