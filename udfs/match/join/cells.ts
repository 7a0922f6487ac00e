// What the join plan sends for a bundle of trips. An edge is named by the hex digits of its id, and an arc by
// that name after + (forward) or -, so that lists of them need no escapes.

export const ITEM_SEPARATOR = ' ';
export const FIELD_SEPARATOR = ',';
/** Coarser lengths would settle ties between routes otherwise than the other plans do. */
export const UNITS_PER_METRE = 1e9;

export const LATTICE_CELLS = {
  /** `near` lists the rows of `neighbours`, in any order, as rank, edge, distance and offset. */
  points: { trip_id: 'string', seq: 'int', ts: 'timestamp', lat: 'fixed7', lon: 'fixed7', near: 'ascii' },
  /** The paths between neighbours of successive pings. Two arcs may have several, of different depths. */
  paths: { from_arc: 'ascii', to_arc: 'ascii', length_m: 'fixed3', depth: 'int', via: 'ascii' },
  /** The edges that those name. */
  edges: { name: 'ascii', oneway: 'boolean', osm_way_id: 'bigint', wkt: 'ascii' },
} as const;

/** A setting of the published method, with nothing left out. */
export type JoinSetting = Record<'alpha' | 'tau' | 'theta' | 'gamma' | 'beta', number>;
