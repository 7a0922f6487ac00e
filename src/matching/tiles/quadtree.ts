import FlatQueue from 'flatqueue';

/** Positions drawn from the pings or from the roads. Each stands for `weight` of them. */
export interface Sample {
  lon: ArrayLike<number>;
  lat: ArrayLike<number>;
  weight: number;
}

interface Square {
  west: number;
  south: number;
  sizeDeg: number;
}

/** A square in degrees, with the pings and edges that the samples let one expect in it. */
export interface Tile extends Square {
  pings: number;
  edges: number;
}

/** A tile's number, or the four quarters: south-west, south-east, north-west, north-east. It travels as JSON. */
export type Quadtree = number | Quadtree[];

/** The whole world, so that no ping lies outside and a stray one cannot stretch the tiles. */
const ROOT: Square = { west: -180, south: -90, sizeDeg: 360 };
/** 600 m from south to north: a smaller tile would be all margin. */
const SMALLEST_DEG = 360 / 2 ** 16;

interface Node extends Square {
  /** Indices into the two samples. */
  pings: number[];
  edges: number[];
  quarters?: Node[];
}

/**
 * Splits the tile with the most pings until `tiles` of them hold any, and then every tile with more than `maxEdges`.
 * Peixoto et al. split at a fixed number of sampled pings, which gives a count only roughly, and disregards the roads.
 */
export function buildQuadtree(
  pings: Sample,
  edges: Sample,
  wanted: { tiles: number; maxEdges: number },
): { tree: Quadtree; tiles: Tile[] } {
  const all = (sample: Sample): number[] => Array.from(sample.lon, (_, i) => i);
  const split = (node: Node): Node[] => {
    node.quarters = [0, 1, 2, 3].map((quarter) => ({ ...quarterOf(node, quarter), pings: [], edges: [] }));
    for (const i of node.pings) node.quarters[quarterAt(node, pings.lon[i], pings.lat[i])].pings.push(i);
    for (const i of node.edges) node.quarters[quarterAt(node, edges.lon[i], edges.lat[i])].edges.push(i);
    return node.quarters;
  };

  const root: Node = { ...ROOT, pings: all(pings), edges: all(edges) };
  const fullest = new FlatQueue<Node>();
  fullest.push(root, 0);
  for (let occupied = 1; occupied < wanted.tiles && fullest.length > 0;) {
    const node = fullest.pop()!;
    if (node.sizeDeg <= SMALLEST_DEG || node.pings.length < 2) continue;
    const quarters = split(node).filter((quarter) => quarter.pings.length > 0);
    for (const quarter of quarters) fullest.push(quarter, -quarter.pings.length);
    occupied += quarters.length - 1;
  }

  const tiles: Tile[] = [];
  const finish = (node: Node): Quadtree => {
    const { west, south, sizeDeg } = node;
    const crowded =
      node.edges.length * edges.weight > wanted.maxEdges && node.edges.length > 1 && sizeDeg > SMALLEST_DEG;
    const quarters = node.quarters ?? (crowded ? split(node) : undefined);
    if (quarters) return quarters.map(finish);
    const expected = { pings: node.pings.length * pings.weight, edges: node.edges.length * edges.weight };
    return tiles.push({ west, south, sizeDeg, ...expected }) - 1;
  };
  return { tree: finish(root), tiles };
}

/** The number of the tile that holds a position. */
export function tileAt(tree: Quadtree, lon: number, lat: number): number {
  let square = ROOT;
  while (typeof tree !== 'number') {
    const quarter = quarterAt(square, lon, lat);
    square = quarterOf(square, quarter);
    tree = tree[quarter];
  }
  return tree;
}

function quarterAt({ west, south, sizeDeg }: Square, lon: number, lat: number): number {
  return (lon >= west + sizeDeg / 2 ? 1 : 0) + (lat >= south + sizeDeg / 2 ? 2 : 0);
}

function quarterOf({ west, south, sizeDeg }: Square, quarter: number): Square {
  const half = sizeDeg / 2;
  return { west: west + (quarter & 1) * half, south: south + (quarter >> 1) * half, sizeDeg: half };
}
