import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../src/geo/distance.ts';
import { node, way } from './osm-files.ts';

const BLOCK_M = 100;
const BLOCKS_A_WAY = 8;
const HEADINGS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (((again ^ (again >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Crooked streets between `side` × `side` junctions, computed as they are asked for, so that any size fits. */
export function streetGrid(side, { lon = 9, lat = 45 } = {}) {
  const nodeId = (x, y) => y * side + x + 1;
  const junction = (x, y) => {
    const random = seededRandom(nodeId(x, y));
    return [(x - side / 2 + 0.5 * random()) * BLOCK_M, (y - side / 2 + 0.5 * random()) * BLOCK_M];
  };
  const degrees = ([eastM, northM]) => [
    wrapDegrees(lon + eastM / metresPerLonDegree(lat)),
    lat + northM / METRES_PER_DEGREE,
  ];

  function* elements() {
    for (let y = 0; y < side; y++) for (let x = 0; x < side; x++) yield node(nodeId(x, y), ...degrees(junction(x, y)));
    let wayId = 0;
    for (let across = 0; across < side; across++) {
      for (let start = 0; start < side - 1; start += BLOCKS_A_WAY) {
        const along = Array.from({ length: Math.min(BLOCKS_A_WAY + 1, side - start) }, (_, i) => start + i);
        const tags = { highway: across % 10 === 0 ? 'primary' : 'residential' };
        yield way(
          ++wayId,
          along.map((x) => nodeId(x, across)),
          tags,
        );
        yield way(
          ++wayId,
          along.map((y) => nodeId(across, y)),
          tags,
        );
      }
    }
  }

  /** A drive at 10 m/s that turns now and then, with 6 m of noise. */
  function drive(seed, { blocks = 60, intervalS = 7 } = {}) {
    const random = seededRandom(seed * 7919);
    const noiseM = () => 6 * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
    const route = [[Math.floor(random() * side), Math.floor(random() * side)]];
    for (let heading = seed % 4; route.length <= blocks;) {
      const next = random() < 0.2 ? (heading + (random() < 0.5 ? 1 : 3)) % 4 : heading;
      const [x, y] = route.at(-1).map((value, axis) => value + HEADINGS[next][axis]);
      if (Math.min(x, y) < 0 || Math.max(x, y) >= side) continue;
      route.push([x, y]);
      heading = next;
    }
    const trace = { time: [], lat: [], lon: [] };
    for (let s = 3; s < blocks * 10; s += intervalS) {
      const [from, to] = [0, 1].map((step) => junction(...route[Math.floor(s / 10) + step]));
      const position = degrees(from.map((metres, axis) => metres + ((s % 10) / 10) * (to[axis] - metres) + noiseM()));
      trace.time.push(1_700_000_000 + s);
      trace.lon.push(Number(position[0].toFixed(7)));
      trace.lat.push(Number(position[1].toFixed(7)));
    }
    return trace;
  }

  return { elements, drive };
}
