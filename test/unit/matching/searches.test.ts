// Each search against a slow and plainly right one, on seeded random towns.
import { describe, expect, test } from '@jest/globals';
import { Random } from '../../../src/demo/random.ts';
import { distanceM, metresPerLonDegree } from '../../../src/geo/distance.ts';
import { CandidateSearch } from '../../../src/matching/candidate-search.ts';
import { Candidates } from '../../../src/matching/candidates.ts';
import { Approaches } from '../../../src/matching/hmm/approaches.ts';
import { Exits } from '../../../src/matching/hmm/exits.ts';
import { Heap } from '../../../src/matching/hmm/heap.ts';
import { PACES } from '../../../src/matching/hmm/pace.ts';
import {
  BREACH_M,
  U_TURN_COST,
  U_TURN_M,
  leastWeight,
  roadWeight,
  turnWeightM,
} from '../../../src/matching/hmm/route-choice.ts';
import { RouteSearch } from '../../../src/matching/hmm/route-search.ts';
import { NO_OFFER, Origin } from '../../../src/matching/hmm/route.ts';
import { settingsOf } from '../../../src/matching/hmm/settings-of.ts';
import { Step } from '../../../src/matching/hmm/step.ts';
import { PathSearch } from '../../../src/matching/inverse-distance/paths.ts';
import { edgeOf, isForward, reverseOf } from '../../../src/network/arc.ts';
import { Plane } from '../../../src/network/plane.ts';
import { allPaths, edgesNear } from '../../support/plain-searches.ts';
import { networkOf, randomTown } from '../../support/random-roads.ts';

const PREFERENCES = { choiceM: 50, slownessWeight: 0.3, tunnelWeight: 1 };

function planeAt(lat, lon) {
  const plane = new Plane();
  plane.centreOn(lat, lon, metresPerLonDegree(lat));
  return plane;
}

/** Dijkstra without a heap or an aim: by arc, the least weight from the start of `source` to the arc's start. */
function plainDijkstra(network, source, lawless) {
  const { arcHead, arcBearing } = network.arrays;
  const arcs = Array.from(arcHead.keys());
  const arcWeight = (arc) =>
    network.lengthM(edgeOf(arc)) *
    roadWeight((PACES.car.usualMps * 3.6) / (network.speedKmh(edgeOf(arc)) ?? Infinity), PREFERENCES);
  const turnWeight = (arc, next) => {
    const entersWrongWay = network.isWrongWay(next) && !(lawless && network.isWrongWay(arc));
    const breach = entersWrongWay || network.isForbiddenTurn(arc, next) ? (lawless ? BREACH_M : Infinity) : 0;
    const isCramped = network.lengthM(edgeOf(arc)) < 30 && network.degreeAtEnd(next) > 2;
    if (next === reverseOf(arc)) return isCramped ? Infinity : breach + U_TURN_M + U_TURN_COST * PREFERENCES.choiceM;
    const angleDeg = Math.abs((((arcBearing[next] - arcBearing[reverseOf(arc)] + 256) % 256) * 360) / 256 - 180);
    return breach + (network.degreeAtEnd(arc) > 2 ? turnWeightM(angleDeg) : 0);
  };
  const settled = new Map();
  const open = new Map();
  for (let [arc, weight] = [source, 0]; arc !== undefined;) {
    for (const next of arcs.filter((other) => arcHead[reverseOf(other)] === arcHead[arc] && !settled.has(other))) {
      const total = weight + arcWeight(arc) + turnWeight(arc, next);
      if (total < (open.get(next) ?? Infinity)) open.set(next, total);
    }
    [arc, weight] = [...open].sort((a, b) => a[1] - b[1])[0] ?? [];
    if (open.delete(arc)) settled.set(arc, weight);
  }
  return settled;
}

test('the heap gives its items in the order of their keys', () => {
  const [random, heap, held] = [new Random(1), new Heap(), []];
  for (let i = 0; i < 3000; i++) {
    if (held.length === 0 || random.chance(i < 1500 ? 0.7 : 0.3)) {
      held.push(Math.floor(500 * random.next()));
      heap.push(held.at(-1), held.at(-1) / 7);
    } else {
      expect(heap.pop()).toBe(held.sort((a, b) => b - a).pop());
    }
  }
});

describe.each([
  [1, 45, 9],
  [2, -17, 180],
  [3, 78, -0.001],
])('town %i at latitude %d, longitude %d', (seed, centreLat, centreLon) => {
  const town = randomTown(seed, centreLat, centreLon, 4);
  town.edges.forEach((edge, i) => (edge.speedKmh = [null, 15, 50, 130][i % 4]));
  const network = networkOf(town);
  const places = town.drives.flatMap(({ lat, lon }) => lat.map((_, i) => [lat[i], lon[i]])).slice(0, 25);
  const arcs = Array.from(network.arrays.arcHead.keys());
  const exits = new Exits(network);
  const settings = settingsOf('car', {});
  const search = new RouteSearch(network, exits, settings);

  /** By arc, the route from the start of one of the sources, each of which is an arc and a handicap. */
  function searchAll(sources, lawless) {
    const scales = { straightM: 0, longestM: Infinity, perBeta: 0, detourTail: 1, perChoice: 0 };
    const step = Object.assign(new Step(settings), PREFERENCES, scales);
    search.begin(step, planeAt(...places[sources[0][0] % places.length]), 60, lawless, leastWeight(step));
    for (const [arc, handicapM] of sources) {
      const origin = Object.assign(new Origin(), { handicapM });
      Object.assign(origin.source, { arc, exit: exits.exitOf(arc), stage: arc, offsetM: 0 });
      search.addOrigin(origin);
    }
    const found = new Map();
    for (let route = search.next(Infinity); route; route = search.next(Infinity)) {
      if (route.arcs > 1) found.set(route.arc, route);
      search.extend(route, Infinity, Infinity);
    }
    return found;
  }

  function expectWeights(found, expected) {
    expect(new Set(found.keys())).toEqual(new Set(expected.keys()));
    expect([...expected].filter(([arc, weight]) => Math.abs(found.get(arc).weightedM - weight) > 1e-6)).toEqual([]);
  }

  test('the nearest edges are those of a search through all', () => {
    const found = new Candidates();
    for (const [lat, lon] of places) {
      new CandidateSearch(network).at(lat, lon).nearestEdges(100, 7, found);
      const expected = edgesNear(town.edges, lat, lon, 100);
      expect(found.count).toBe(Math.min(7, expected.length));
      found.items.slice(0, found.count).forEach(({ edge, distanceM: foundM, offsetM }, rank) => {
        const plain = expected.find(({ edge_id }) => edge_id === network.edgeId(edge));
        expect(foundM).toBeCloseTo(expected[rank].distance_m, 1);
        expect(foundM).toBeCloseTo(plain.distance_m, 1);
        // Both ends of a loop are one place.
        expect(Math.abs(offsetM - plain.offset_m) % (network.lengthM(edge) - 0.05)).toBeLessThan(0.1);
      });
    }
  });

  test('the approaches along an arc are where a walk in small steps comes closest', () => {
    const approaches = new Approaches(network, exits);
    const position = { lat: 0, lon: 0 };
    let compared = 0;
    for (const [lat, lon] of places.slice(0, 6)) {
      approaches.aimAt(planeAt(lat, lon), 60);
      for (const arc of arcs) {
        const arcM = network.lengthM(edgeOf(arc));
        const walk = Array.from({ length: Math.floor(arcM * 2) }, (_, i) => {
          network.locate(edgeOf(arc), isForward(arc) ? i / 2 : arcM - i / 2, position);
          return distanceM(lat, lon, position.lat, position.lon);
        });
        approaches.walk(exits.exitOf(arc), 0, true);
        const found = approaches.found.items.slice(0, approaches.found.count);
        walk.forEach((awayM, i) => {
          if (!(awayM < 59 && awayM < (walk[i - 1] ?? Infinity) && awayM < walk[i + 1])) return;
          expect(found.some((one) => Math.abs(one.offsetM - i / 2) < 1 && Math.abs(one.distanceM - awayM) < 0.3)).toBe(
            true,
          );
          compared++;
        });
      }
    }
    expect(compared).toBeGreaterThan(20);
  });

  test.each([false, true])("hmm's routes are Dijkstra's (lawless: %s)", (lawless) => {
    for (const source of arcs.filter((arc) => arc % 5 === 0)) {
      expectWeights(searchAll([[source, 0]], lawless), plainDijkstra(network, source, lawless));
    }
  });

  test('one search from several origins finds the best of their own, and a splice is a route like any other', () => {
    let splices = 0;
    for (const first of arcs.filter((arc) => arc % 11 === 0)) {
      const sources = [0, 7, 18].map((more) => [(first + more) % arcs.length, 10 * more]);
      const expected = new Map();
      for (const [source, handicapM] of sources) {
        for (const [arc, weight] of plainDijkstra(network, source, false)) {
          expected.set(arc, Math.min(weight + handicapM, expected.get(arc) ?? Infinity));
        }
      }
      const found = searchAll(sources, false);
      expectWeights(found, expected);

      for (const route of found.values()) {
        const joined = route.parent;
        if (joined.offer === NO_OFFER) continue;
        const spliced = search.splice(joined.offer, joined, route);
        const before = [];
        for (let part = spliced; part.parent !== part; part = part.parent) {
          expect(network.arrays.arcHead[part.parent.arc]).toBe(network.arrays.arcHead[reverseOf(part.arc)]);
          before.push(part.parent);
        }
        expect(spliced).toMatchObject({ arc: route.arc, arcs: before.length + 1, origin: before.at(-1).origin });
        expect(spliced.lengthM).toBeCloseTo(
          before.reduce((sum, { arc }) => sum + network.lengthM(edgeOf(arc)), 0),
          6,
        );
        expect(spliced.weightedM).toBeGreaterThan(route.weightedM - 1e-6);
        splices++;
      }
    }
    expect(splices).toBeGreaterThan(20);
  });

  test.each([
    [2, 500, 1],
    [4, 500, 0],
    [6, 250, 0.01],
  ])(
    'the published paths within θ %i and γ %i are the best of all walks, with a cache of %d MB',
    (theta, gamma, cacheMb) => {
      const paths = new PathSearch(network, { theta, gamma }, cacheMb);
      const nameOf = (arc) => [network.edgeId(edgeOf(arc)), isForward(arc)];
      const legal = arcs.filter((arc) => !network.isWrongWay(arc));
      const found = new Map();
      for (const from of legal) {
        for (const to of legal.filter((arc) => arc !== from && paths.lengthM(from, arc) < Infinity)) {
          const via = paths.via(from, to);
          const viaMm = via.reduce((sum, arc) => sum + Math.round(1000 * network.lengthM(edgeOf(arc))), 0);
          expect(Math.round(1000 * paths.lengthM(from, to))).toBe(viaMm);
          found.set(JSON.stringify([...nameOf(from), ...nameOf(to)]), [viaMm, via.length + 2]);
        }
      }
      expect(Object.fromEntries(found)).toEqual(Object.fromEntries(allPaths(town, theta, gamma)));
    },
  );
});
