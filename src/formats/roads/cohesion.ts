import { quickDistanceM } from '../../geo/distance.ts';
import type { RoadEdge } from '../../network/road.ts';
import { Groups, Key } from './groups.ts';
import type { SpillFile } from '../spill.ts';

/** Fewer edges than this may well be a star or a few lines. */
export const MIN_EDGES_TO_JUDGE = 20;
/** A river or the edge of an extract may part a town into a few. */
const FEW_PIECES = 4;
/** The lanes of a wide road may end this far apart at one junction. */
const JUNCTION_WIDTH_M = 50;

/** How a network hangs together. */
export interface Cohesion {
  edges: number;
  /** Sets of edges that are joined to each other and to no others, and the edges in the largest. */
  pieces: number;
  largest: number;
  /** Nodes that several ends name, and those of them whose ends lie far apart. */
  junctions: number;
  torn: number;
  /** Ends that name a node of their own, and those of them that lie on another such end. */
  looseEnds: number;
  touching: number;
}

/** So many ends meet no other edge that routes will hardly be found. Towns have about one such end in ten. */
export const isLoose = ({ edges, pieces, looseEnds }: Cohesion): boolean =>
  edges >= MIN_EDGES_TO_JUDGE && pieces > 1 && looseEnds > 0.3 * 2 * edges;

/** No piece is the network. */
export const isScattered = ({ edges, pieces, largest }: Cohesion): boolean =>
  pieces > FEW_PIECES && largest < edges / 2;

export function describePieces({ edges, pieces, largest }: Cohesion): string {
  const share = Math.floor((100 * largest) / edges);
  return `${pieces.toLocaleString('en-US')} pieces that do not meet, the largest with ${share || 'under 1'}% of the edges`;
}

// A position to about a metre, as one number.
const [STEPS_A_DEGREE, LAT_STEPS] = [1e5, 2 ** 25];
const placeOf = (lon: number, lat: number): number =>
  Math.round((lon + 180) * STEPS_A_DEGREE) * LAT_STEPS + Math.round((lat + 90) * STEPS_A_DEGREE);
const lonOf = (place: number): number => Math.floor(place / LAT_STEPS) / STEPS_A_DEGREE - 180;
const latOf = (place: number): number => (place % LAT_STEPS) / STEPS_A_DEGREE - 90;
const isFar = (a: number, b: number): boolean =>
  a !== b && quickDistanceM(latOf(a), lonOf(a), latOf(b), lonOf(b)) > JUNCTION_WIDTH_M;

/** Takes a few bytes of memory an edge. */
export class CohesionMeter {
  private readonly ends: Groups;
  private readonly key = new Key();
  private edges = 0;

  constructor(file: SpillFile) {
    this.ends = new Groups(file);
  }

  add({ source, target, line }: RoadEdge): void {
    this.ends.add(this.key.of(source), this.edges, placeOf(line[0], line[1]));
    this.ends.add(this.key.of(target), this.edges++, placeOf(line[line.length - 2], line[line.length - 1]));
  }

  measure(): Cohesion {
    const { edges } = this;
    const found = { edges, pieces: edges, largest: 1, junctions: 0, torn: 0 };
    // Union-find. A root holds its size, negated.
    const parent = new Int32Array(edges).fill(-1);
    const rootOf = (edge: number): number => (parent[edge] < 0 ? edge : (parent[edge] = rootOf(parent[edge])));
    const join = (a: number, b: number): void => {
      if (a === b) return;
      if (parent[a] > parent[b]) return join(b, a);
      parent[a] += parent[b];
      parent[b] = a;
      found.largest = Math.max(found.largest, -parent[a]);
      found.pieces--;
    };
    const loose: number[] = [];
    this.ends.drain(({ size, firsts: meeting, seconds: places }) => {
      let isTorn = false;
      for (let i = 1; i < size; i++) {
        join(rootOf(meeting[0]), rootOf(meeting[i]));
        isTorn ||= isFar(places[0], places[i]);
      }
      if (size === 1) loose.push(places[0]);
      else found.junctions++;
      if (isTorn) found.torn++;
    });
    const touching = Float64Array.from(loose)
      .sort()
      .filter((place, i, all) => place === all[i - 1] || place === all[i + 1]);
    return { ...found, looseEnds: loose.length, touching: touching.length };
  }
}
