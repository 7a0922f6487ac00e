/** By the network's numbers of edges and vertices. The threads share the arrays. */
export interface RoadDetails {
  names: string[];
  nameOfEdge: Int32Array;
  /** OpenStreetMap's ids, which other sources lack. */
  nodeOfVertex?: Float64Array;
}
