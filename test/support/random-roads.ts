import { fromRows } from '../../src/connect/index.ts';
import { lineLengthM, METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../src/geo/distance.ts';
import { formatWktLine } from '../../src/geo/wkt.ts';
import { NetworkBuilder } from '../../src/network/builder.ts';
import { definitionOf } from '../../src/tables/definitions.ts';

/** Park and Miller's generator. */
export function seeded(seed) {
  let state = (seed * 7919 + 12_345) % 2_147_483_647;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/**
 * A small town with what troubles a search: one-way streets, forbidden turns, bends, twin edges, loops, long
 * edges beside chains of short ones, and ids with the characters that a pipe or a list is cut at.
 * `drives` are noisy walks along it, some of whose pings stray from the roads.
 */
export function randomTown(seed, centreLat, centreLon, side = 5) {
  const random = seeded(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const round = (degrees) => Math.round(degrees * 1e7) / 1e7;
  const at = (eastM, northM) => [
    round(wrapDegrees(centreLon + eastM / metresPerLonDegree(centreLat))),
    round(centreLat + northM / METRES_PER_DEGREE),
  ];
  const junctions = Array.from({ length: side * side }, (_, i) =>
    [i % side, Math.floor(i / side)].map((step) => 90 * (step - (side - 1) / 2) + 40 * (random() - 0.5)),
  );
  const edges = [];
  const places = new Map();
  const addEdge = (source, target, bendM) => {
    const [a, b] = [junctions[source], junctions[target]];
    const bend = () => a.map((value, i) => (value + b[i]) / 2 + bendM * (random() - 0.5));
    const vertices = [a, ...Array.from({ length: a === b ? 2 : Math.sign(bendM) }, bend), b];
    const edgeId = `${seed}${pick(['', ' ', ';', ',', '\t', '-', 'é', '%'])}${edges.length}`;
    places.set(edgeId, vertices);
    edges.push({
      edgeId,
      source: `${seed}/${source}`,
      target: `${seed}/${target}`,
      oneway: random() < 0.3,
      osmWayId: random() < 0.5 ? edges.length : null,
      highway: null,
      name: null,
      speedKmh: null,
      line: vertices.flatMap(([east, north]) => at(east, north)),
    });
  };
  junctions.forEach((_, i) => {
    const kind = random();
    if (i % side < side - 1) addEdge(i + 1, i, pick([0, 50]));
    if (i + side < side * side && kind < 0.9) addEdge(i, i + side, pick([0, 50]));
    if (i % side < side - 2 && kind < 0.5) addEdge(i, i + 2, 200);
    if (kind > 0.9) addEdge(i, i, 80);
  });
  // Twins of equal length, for the ties.
  const twin = edges.find((edge) => edge.source !== edge.target);
  edges.push({ ...twin, edgeId: `${twin.edgeId} twin` });
  places.set(edges.at(-1).edgeId, places.get(twin.edgeId));

  const arcs = edges.flatMap((edge) => [
    { edge, forward: true, tail: edge.source, head: edge.target },
    ...(edge.oneway ? [] : [{ edge, forward: false, tail: edge.target, head: edge.source }]),
  ]);
  const onward = (arc) => arcs.filter((next) => next.tail === arc.head);
  const restrictions = arcs.flatMap((from) =>
    onward(from)
      .filter(() => random() < 0.1)
      .map((to) => ({
        fromEdge: from.edge.edgeId,
        fromForward: from.forward,
        toEdge: to.edge.edgeId,
        toForward: to.forward,
      })),
  );

  const drives = Array.from({ length: 12 }, (_, number) => {
    const drive = { id: `${seed}; drive ${number}`, route: [], time: [], lat: [], lon: [] };
    for (let arc = pick(arcs); arc && drive.route.length < 14;) {
      const { edge, forward } = arc;
      drive.route.push({ edgeId: edge.edgeId, forward });
      if (drive.route.length === 1 || random() < 0.65) {
        const [a, b] = places.get(edge.edgeId);
        const [share, noiseM] = [random(), random() < 0.15 ? 400 : 25];
        const [lon, lat] = at(...a.map((value, i) => value + share * (b[i] - value) + noiseM * (random() - 0.5)));
        drive.time.push(1.7e9 + 10 * drive.route.length);
        drive.lat.push(lat);
        drive.lon.push(lon);
      }
      arc = pick(onward(arc).filter((next) => next.edge !== edge));
    }
    return drive;
  });
  return { edges, restrictions, drives };
}

export function mergeTowns(...towns) {
  return Object.fromEntries(['edges', 'restrictions', 'drives'].map((part) => [part, towns.flatMap((t) => t[part])]));
}

export function networkOf({ edges, restrictions }) {
  const builder = new NetworkBuilder('car');
  for (const edge of edges) builder.addEdge(edge);
  for (const restriction of restrictions) builder.addRestriction(restriction);
  return builder.build();
}

function store({ session, tables }, table, rows) {
  const types = Object.fromEntries(definitionOf(table).columns.map(({ name, type }) => [name, type.toLowerCase()]));
  return tables.replace(table, fromRows(session, types, rows));
}

export async function storeRoads(context, { edges, restrictions }) {
  const edgeRows = edges.map(({ edgeId, osmWayId, line, source, target, oneway, closure }) => {
    const shape = { length_m: lineLengthM(line), wkt: formatWktLine(line) };
    return { edge_id: edgeId, osm_way_id: osmWayId, source, target, oneway, closure, ...shape };
  });
  await store(context, 'road_edges', edgeRows);
  const turnRows = restrictions.map(({ fromEdge, fromForward, toEdge, toForward }) => ({
    from_edge: fromEdge,
    from_forward: fromForward,
    to_edge: toEdge,
    to_forward: toForward,
  }));
  await store(context, 'turn_restrictions', turnRows);
}

export async function storeDrives(context, { drives }) {
  const points = drives.flatMap(({ id, time, lat, lon }) =>
    time.map((ts, seq) => ({ trip_id: id, seq, ts, lat: lat[seq], lon: lon[seq] })),
  );
  await store(context, 'trip_points', points);
  await store(
    context,
    'trips',
    drives.map(({ id, time }) => ({ trip_id: id, points: time.length })),
  );
}
