/** Coordinates are stored as integers of this many to the degree: OpenStreetMap's own precision, about 1 cm. */
export const UNITS_PER_DEGREE = 1e7;

/** The arc runs against a one-way street. */
export const WRONG_WAY = 1;
/** Some turn at the end of the arc is forbidden. */
export const RESTRICTED = 2;
/** Some forbidden sequence begins with the arc. */
export const BEGINS_SEQUENCE = 4;
/** These three are the same on both arcs of an edge. */
export const CLOSED = 8;
export const TUNNEL = 16;
export const FERRY = 32;

/** The arrays that searches read. `layout.ts` describes each. */
export class GraphArrays {
  readonly lengthM: Float64Array = new Float64Array(0);
  readonly speedKmh: Float32Array = new Float32Array(0);
  readonly edgesById: Int32Array = new Int32Array(0);
  readonly vertexStart: Int32Array = new Int32Array(0);
  readonly vertexLon: Int32Array = new Int32Array(0);
  readonly vertexLat: Int32Array = new Int32Array(0);
  readonly vertexOffsetM: Float32Array = new Float32Array(0);
  readonly vertexEdge: Int32Array = new Int32Array(0);
  readonly arcHead: Int32Array = new Int32Array(0);
  readonly arcBearing: Uint8Array = new Uint8Array(0);
  readonly arcFlags: Uint8Array = new Uint8Array(0);
  readonly leavingStart: Int32Array = new Int32Array(0);
  readonly leavingArcs: Int32Array = new Int32Array(0);
  readonly forbiddenFrom: Int32Array = new Int32Array(0);
  readonly forbiddenTo: Int32Array = new Int32Array(0);
  readonly bucketStart: Int32Array = new Int32Array(0);
  readonly bucketSegments: Int32Array = new Int32Array(0);
  readonly forbiddenSequences: Int32Array = new Int32Array(0);
}
