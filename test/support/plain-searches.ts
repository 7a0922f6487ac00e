// Slow and plainly right versions of the tables `neighbours` and `paths`.
import { distanceM, lineLengthM, wrapDegrees } from '../../src/geo/distance.ts';

/** The nearest place on a line, by narrowing in on each segment with great-circle distances. */
function nearestOn(line, lat, lon) {
  let best = { distance_m: Infinity, offset_m: NaN };
  for (let i = 0; i + 2 < line.length; i += 2) {
    const [lonA, latA, lonB, latB] = line.slice(i, i + 4);
    const at = (share) => distanceM(lat, lon, latA + share * (latB - latA), lonA + share * wrapDegrees(lonB - lonA));
    let [low, high] = [0, 1];
    while (high - low > 1e-9) {
      const third = (high - low) / 3;
      if (at(low + third) <= at(high - third)) high -= third;
      else low += third;
    }
    const offset_m = lineLengthM(line.slice(0, i + 2)) + low * distanceM(latA, lonA, latB, lonB);
    if (at(low) < best.distance_m - 1e-4) best = { distance_m: at(low), offset_m };
  }
  return best;
}

/** Every edge within `tau` of a place, nearest first. */
export function edgesNear(edges, lat, lon, tau) {
  return edges
    .filter(({ line }) => distanceM(lat, lon, line[1], line[0]) <= tau + lineLengthM(line))
    .map(({ edgeId, line }) => ({ edge_id: edgeId, ...nearestOn(line, lat, lon) }))
    .filter((near) => near.distance_m <= tau)
    .sort((a, b) => a.distance_m - b.distance_m);
}

/** Walks every legal path within the limits. Gives `[length in mm, edges]` of the best by `from, to`. */
export function allPaths({ edges, restrictions }, theta, gamma) {
  const forbidden = new Set(restrictions.map((turn) => JSON.stringify(Object.values(turn))));
  const arcs = edges.flatMap(({ edgeId, source, target, oneway, line }) => {
    const mm = Math.round(1000 * lineLengthM(line));
    const forward = { name: [edgeId, true], tail: source, head: target, mm };
    return oneway ? [forward] : [forward, { name: [edgeId, false], tail: target, head: source, mm }];
  });
  const keyOf = (from, to) => JSON.stringify([...from.name, ...to.name]);
  const onward = new Map(arcs.map((a) => [a, arcs.filter((b) => b.tail === a.head && !forbidden.has(keyOf(a, b)))]));
  const best = new Map();
  const walk = (from, last, mm, depth) => {
    if (depth > theta || mm > 1000 * gamma) return;
    for (const to of onward.get(last)) {
      const [knownMm, knownDepth] = best.get(keyOf(from, to)) ?? [Infinity];
      if (to !== from && (mm < knownMm || (mm === knownMm && depth < knownDepth)))
        best.set(keyOf(from, to), [mm, depth]);
      walk(from, to, mm + to.mm, depth + 1);
    }
  };
  for (const from of arcs) walk(from, from, 0, 2);
  return best;
}
