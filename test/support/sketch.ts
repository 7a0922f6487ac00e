import { Random } from '../../src/demo/random.ts';
import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../src/geo/distance.ts';
import { createMatcher } from '../../src/matching/matcher.ts';
import { NetworkBuilder } from '../../src/network/builder.ts';

const START_S = 1_700_000_000;

/**
 * Roads and pings drawn as text. Letters and digits are marks; every other character is only a picture.
 * `roads` names the edges by their marks, from source to target: 'AB BxC C>D' has a bend at x and a one-way street.
 * A character is `cellM` wide and high. `forbid` lists turns by their junctions: three, or more for one
 * via a way. `kinds` gives further fields of an edge, by its marks.
 */
export function sketch(
  picture,
  roads,
  { cellM = 10, lat = 45, lon = 9, speedKmh = 50, profile = 'car', forbid = [], kinds = {} } = {},
) {
  const rows = picture.split('\n');
  const margin = Math.min(...rows.filter((row) => row.trim()).map((row) => row.search(/\S/)));
  const marks = new Map();
  rows.forEach((row, y) => {
    for (const { 0: mark, index } of row.matchAll(/[A-Za-z0-9]/g))
      marks.set(mark, [(index - margin) * cellM, -y * cellM]);
  });
  const lonLat = ([x, y]) => [wrapDegrees(lon + x / metresPerLonDegree(lat)), lat + y / METRES_PER_DEGREE];

  const builder = new NetworkBuilder(profile);
  const passages = new Map();
  for (const road of roads.split(' ')) {
    const edgeId = road.replace('>', '');
    const [source, target] = [edgeId[0], edgeId.at(-1)];
    const line = [...edgeId].flatMap((mark) => lonLat(marks.get(mark)));
    builder.addEdge({
      edgeId,
      source,
      target,
      oneway: road.includes('>'),
      osmWayId: null,
      highway: null,
      name: null,
      speedKmh,
      line,
      ...kinds[edgeId],
    });
    passages.set(source + target, [edgeId, true]).set(target + source, [edgeId, false]);
  }
  for (const turn of forbid) {
    const steps = [...turn.slice(1)].map((mark, i) => passages.get(turn[i] + mark));
    const [[fromEdge, fromForward], [toEdge, toForward]] = [steps[0], steps.at(-1)];
    const via = steps.slice(1, -1).map(([edgeId, forward]) => ({ edgeId, forward }));
    builder.addRestriction({ fromEdge, fromForward, toEdge, toForward, via });
  }
  const network = builder.build();

  /** `spots` are [seconds, x, y]. `noiseM` may be a function of the seconds. */
  const traceOf = (spots, { noiseM = 0, seed = 1 } = {}) => {
    const random = new Random(seed);
    const errorM = (s) => random.normal(typeof noiseM === 'function' ? noiseM(s) : noiseM);
    const places = spots.map(([s, x, y]) => lonLat([x + errorM(s), y + errorM(s)]));
    return { time: spots.map(([s]) => START_S + s), lon: places.map(([x]) => x), lat: places.map(([, y]) => y) };
  };

  return {
    network,
    match: (trace, options) => createMatcher(network, options).match(trace),

    /** A ping at each mark, `everyS` apart or at the given `times`. */
    pings: (names, { everyS = 5, times, ...noise } = {}) =>
      traceOf(
        [...names].map((mark, i) => [times?.[i] ?? i * everyS, ...marks.get(mark)]),
        noise,
      ),

    /** Pings of a drive in straight lines through the marks. `waitS` gives the stops, by mark. */
    drive(names, { everyS = 1, speedMps = 10, waitS = {}, ...noise } = {}) {
      const stops = [];
      for (const mark of names) {
        const [x, y] = marks.get(mark);
        const [s0, x0, y0] = stops.at(-1) ?? [0, x, y];
        const s = s0 + Math.hypot(x - x0, y - y0) / speedMps;
        stops.push([s, x, y], [s + (waitS[mark] ?? 0), x, y]);
      }
      const spots = [];
      for (let s = 0; s < stops.at(-1)[0] - 1e-6; s += everyS) {
        const next = stops.findIndex(([at]) => at > s);
        const [from, to] = [stops[next - 1], stops[next]];
        spots.push(from.map((value, i) => value + ((s - from[0]) / (to[0] - from[0])) * (to[i] - value)));
      }
      return traceOf([...spots, stops.at(-1)], noise);
    },
  };
}

/** The route as the marks of each edge in the direction of travel, with | between parts: 'AB BC | ED'. */
export function routeOf(match) {
  return match.edges
    .map(({ edgeId, forward, part }, i) => {
      const name = forward ? edgeId : [...edgeId].reverse().join('');
      return i > 0 && part !== match.edges[i - 1].part ? `| ${name}` : name;
    })
    .join(' ');
}

/** A letter for each ping: m matched, o outlier, x off the network, - no position. */
export function statusesOf(match) {
  const letters = { matched: 'm', outlier: 'o', off_network: 'x', no_position: '-' };
  return match.points.map(({ status }) => letters[status]).join('');
}

/** The trace with only the pings that pass a test of their index and their seconds. */
export function keepPings(trace, passes) {
  const kept = (values) => values.filter((_, i) => passes(i, trace.time[i] - START_S));
  return { time: kept(trace.time), lat: kept(trace.lat), lon: kept(trace.lon) };
}
