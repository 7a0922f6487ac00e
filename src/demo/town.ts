import { METRES_PER_DEGREE, metresPerLonDegree } from '../geo/distance.ts';
import type { RoadEdge } from '../network/road.ts';
import { Random } from './random.ts';

/** Metres east and north of the town's centre. */
export type Spot = [x: number, y: number];

export interface Town {
  edges: RoadEdge[];
  /** The streets lie within about this distance of the centre, and the ring road just outside. */
  radiusM: number;
  /** The junctions of the streets. */
  corners: Spot[];
  lonLat(spot: Spot): [lon: number, lat: number];
}

/** Farmland in the Po valley. */
const CENTRE = { lat: 45.02, lon: 10.28 };
const BLOCK_M = 125;
const RIVER_WIDTH_M = 110;
/** The river runs between this row of junctions and the next. */
const RIVER_ROW = -3;
const AVENUE_EVERY = 5;
const TREES =
  'Alder Ash Beech Birch Cedar Chestnut Cypress Elm Hazel Larch Lime Maple Oak Olive Pine Poplar Rowan Walnut Willow'.split(
    ' ',
  );
const TRADES =
  'Bakers Brewers Carters Coopers Dyers Fullers Glovers Masons Millers Potters Ropers Saddlers Smiths Tanners Weavers'.split(
    ' ',
  );

type Kind = Pick<RoadEdge, 'highway' | 'name' | 'speedKmh' | 'oneway'>;
interface Junction {
  id: string;
  spot: Spot;
}

/** A round town of irregular blocks, with avenues, one-way streets in the centre, a river with bridges and a ring road. */
export function generateTown({ seed = 1, blocks = 13 } = {}): Town {
  const random = new Random(seed);
  const radiusM = blocks * BLOCK_M;
  const lonLat: Town['lonLat'] = ([x, y]) => [
    CENTRE.lon + x / metresPerLonDegree(CENTRE.lat),
    CENTRE.lat + y / METRES_PER_DEGREE,
  ];
  const edges: RoadEdge[] = [];
  const join = (from: Junction, to: Junction, kind: Kind, via: Spot[] = []): void => {
    const line = [from.spot, ...via, to.spot].flatMap(lonLat).map((degrees) => Number(degrees.toFixed(7)));
    edges.push({ edgeId: String(edges.length + 1), source: from.id, target: to.id, osmWayId: null, ...kind, line });
  };

  const grid = layJunctions(blocks, random);
  const gates: { from: Junction; kind: Kind }[] = [];
  for (const [key, here] of grid) {
    const [column, row] = key.split(',').map(Number);
    for (const [east, north] of [
      [1, 0],
      [0, 1],
    ]) {
      const kind = streetKind(east ? row : column, Boolean(east), Math.hypot(column, row) < blocks / 2);
      const isAvenue = kind.highway !== 'residential';
      const next = grid.get(`${column + east},${row + north}`);
      if (isAvenue && (!next || !grid.has(`${column - east},${row - north}`))) gates.push({ from: here, kind });
      const crossesRiver = north === 1 && row === RIVER_ROW;
      if (!next || (!isAvenue && (crossesRiver || random.chance(0.13)))) continue;
      const bend = (axis: number): number => (here.spot[axis] + next.spot[axis]) / 2 + random.normal(isAvenue ? 1 : 4);
      const reversed = kind.oneway && (east ? row : column) % 2 === 0;
      const named = crossesRiver ? { ...kind, name: kind.name!.replace(/\w+$/, 'Bridge') } : kind;
      join(reversed ? next : here, reversed ? here : next, named, [[bend(0), bend(1)]]);
    }
  }

  // Every avenue leads out to the ring road.
  const onRing = (angle: number): Spot => {
    const distanceM = radiusM + 290 + 45 * Math.sin(3 * angle);
    return [distanceM * Math.cos(angle), distanceM * Math.sin(angle)];
  };
  const exits = gates
    .map((gate) => ({ ...gate, angle: Math.atan2(gate.from.spot[1], gate.from.spot[0]) }))
    .sort((a, b) => a.angle - b.angle)
    .map((gate, i) => ({ ...gate, to: { id: `ring${i}`, spot: onRing(gate.angle) } }));
  exits.forEach(({ from, to, kind, angle }, i) => {
    const next = exits[(i + 1) % exits.length];
    const sweep = (next.angle - angle + 2 * Math.PI) % (2 * Math.PI);
    const curve = Array.from({ length: 7 }, (_, step) => onRing(angle + (sweep * (step + 1)) / 8));
    join(from, to, kind);
    join(to, next.to, { highway: 'trunk', name: 'Ring Road', speedKmh: 80, oneway: false }, curve);
  });
  return { edges, radiusM, corners: [...grid.values()].map(({ spot }) => spot), lonLat };
}

/** A grid cut to a circle, bent along the river, with uneven blocks. */
function layJunctions(blocks: number, random: Random): Map<string, Junction> {
  const lines = Array.from({ length: 2 * blocks + 1 }, (_, i) => i - blocks);
  const [xs, ys] = [0, 1].map(() => lines.map((line) => (line + random.between(-0.2, 0.2)) * BLOCK_M));
  const grid = new Map<string, Junction>();
  for (const column of lines) {
    for (const row of lines.filter((line) => Math.hypot(column, line) <= blocks - 0.4)) {
      const [x, y] = [xs[column + blocks], ys[row + blocks]];
      const meanderM = 120 * Math.sin(x / 480) * Math.exp(-(((row - RIVER_ROW) / 7) ** 2));
      const bankM = ((row > RIVER_ROW ? 1 : -1) * RIVER_WIDTH_M) / 2;
      const spot: Spot = [x + 55 * Math.sin(y / 600) + random.normal(8), y + meanderM + bankM + random.normal(8)];
      grid.set(`${column},${row}`, { id: String(grid.size + 1), spot });
    }
  }
  return grid;
}

function streetKind(line: number, runsEast: boolean, central: boolean): Kind {
  const names = runsEast ? TREES : TRADES;
  const name = names.at(line % names.length);
  if (line % AVENUE_EVERY === 0) {
    return { highway: line === 0 ? 'primary' : 'secondary', name: `${name} Avenue`, speedKmh: 50, oneway: false };
  }
  return { highway: 'residential', name: `${name} ${runsEast ? 'Street' : 'Lane'}`, speedKmh: 30, oneway: central };
}
