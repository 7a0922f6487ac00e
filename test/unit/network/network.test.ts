import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { lineLengthM } from '../../../src/geo/distance.ts';
import { diagnoseMismatch } from '../../../src/matching/diagnose.ts';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { arcOf } from '../../../src/network/arc.ts';
import { NetworkBuilder } from '../../../src/network/builder.ts';
import { Network } from '../../../src/network/network.ts';
import { networkOf, randomTown, seeded } from '../../support/random-roads.ts';

const town = randomTown(1, 45, 9);
const network = networkOf(town);
const [road] = town.edges;

test('a network gives back its edges and restrictions', () => {
  expect(network.edgeCount).toBe(town.edges.length);
  for (const { edgeId, osmWayId, oneway, line } of town.edges) {
    const edge = network.findEdge(edgeId);
    expect([network.edgeId(edge), network.osmWayId(edge), network.line(edge)]).toEqual([edgeId, osmWayId, line]);
    expect(network.lengthM(edge)).toBeCloseTo(lineLengthM(line), 6);
    expect([true, false].map((forward) => network.isWrongWay(arcOf(edge, forward)))).toEqual([false, oneway]);
  }
  const arcs = Array.from(network.arrays.arcHead.keys());
  const forbidden = arcs.flatMap((from) =>
    arcs.filter((to) => network.isForbiddenTurn(from, to)).map((to) => `${from} ${to}`),
  );
  const arcNamed = (edgeId, forward) => arcOf(network.findEdge(edgeId), forward);
  const listed = town.restrictions.map(
    (turn) => `${arcNamed(turn.fromEdge, turn.fromForward)} ${arcNamed(turn.toEdge, turn.toForward)}`,
  );
  expect(forbidden.sort()).toEqual(listed.sort());
  expect(network.findEdge('absent')).toBeUndefined();
});

test('the bytes depend neither on the order of arrival nor on restrictions of absent edges', () => {
  const foreign = { fromEdge: road.edgeId, fromForward: true, toEdge: 'absent', toForward: true };
  const other = networkOf({
    edges: town.edges.toReversed(),
    restrictions: [foreign, ...town.restrictions.toReversed()],
  });
  expect(Buffer.compare(other.bytes, network.bytes)).toBe(0);
});

test('bytes are opened in place, or copied when they are not aligned', () => {
  expect(Network.fromBytes(network.bytes).arrays.lengthM.buffer).toBe(network.bytes.buffer);
  const shifted = new Uint8Array(network.bytes.length + 3).subarray(3);
  shifted.set(network.bytes);
  expect(Network.fromBytes(shifted).line(0)).toEqual(network.line(0));
});

test('other, newer and cut bytes are refused', () => {
  expect(() => Network.fromBytes(new Uint8Array(500))).toThrow(/not a tragitto road network/);
  expect(() => Network.fromBytes(new Uint8Array(0))).toThrow(/not a tragitto road network/);
  expect(() => Network.fromBytes(network.bytes.with(4, 99))).toThrow(/has format 99/);
  expect(() => Network.fromBytes(network.bytes.slice(0, -16))).toThrow(/cut short/);
});

test.each([
  [[road, road], /Two edges have the id/],
  [[{ ...road, line: [9, 45] }], /at least two vertices/],
  [[{ ...road, line: [9, 45, 9, 91] }], /not a WGS 84/],
  [Array.from({ length: 300 }, (_, i) => ({ ...road, edgeId: `${i}`, line: [9, 45, 0, 0] })), /km long in all/],
  [[{ ...road, line: [9, 45, NaN, 45] }], /not a WGS 84/],
])('bad edges are refused (%#)', (edges, message) => {
  expect(() => networkOf({ edges, restrictions: [] })).toThrow(message);
});

test('an empty network keeps its profile and matches nothing', () => {
  const empty = new NetworkBuilder('foot').build();
  expect(Network.fromBytes(empty.bytes).profile).toBe('foot');
  expect(createMatcher(empty).match(town.drives[0]).status).toBe('unmatched');
  expect(diagnoseMismatch(empty, town.drives[0]).message).toMatch(/no edges/);
});

test('edges of no length and repeated vertices are driven through', () => {
  const edges = [
    [9, 45, 9.001, 45, 9.001, 45, 9.002, 45],
    [9.002, 45, 9.002, 45],
    [9.002, 45, 9.004, 45],
  ].map((line, i) => ({ ...road, oneway: false, edgeId: `e${i}`, source: `${i}`, target: `${i + 1}`, line }));
  const lon = [9.0002, 9.001, 9.002, 9.003];
  const match = createMatcher(networkOf({ edges, restrictions: [] })).match({ lon, lat: lon.map(() => 45.00002) });
  expect(match.edges.map(({ edgeId }) => edgeId)).toEqual(['e0', 'e1', 'e2']);
  expect(match.points.map(({ distanceM }) => distanceM.toFixed(1))).toEqual(Array(4).fill('2.2'));
});

test('bytes of format 1 open whole', () => {
  const old = Network.fromBytes(readFileSync('test/fixtures/network-format-1.bin'));
  const [a, b, c] = ['a', 'b', 'c'].map((id) => arcOf(old.findEdge(id), true));
  expect([old.profile, old.edgeCount, old.stageCount]).toEqual(['bicycle', 3, 6]);
  expect(old.line(old.findEdge('c'))).toEqual([9.001, 45, 9.001, 45.001]);
  expect([old.isForbiddenTurn(a, b), old.isForbiddenTurn(a, c), old.isWrongWay(b + 1)]).toEqual([false, true, true]);
  expect([a, b, c].some((arc) => old.isClosed(arc) || old.isTunnel(arc) || old.isFerry(arc))).toBe(false);
  const match = createMatcher(old).match({ lon: [9.0002, 9.0008, 9.0017], lat: [45, 45, 45] });
  expect(match.edges.map(({ edgeId }) => edgeId)).toEqual(['a', 'b']);
});

test('closed roads, tunnels and ferries are marked in both directions', () => {
  const kinds = [{}, { closure: 'private' }, { tunnel: true }, { highway: 'ferry' }, { highway: 'shuttle_train' }];
  const edges = kinds.map((kind, i) => ({ ...road, oneway: true, edgeId: `${i}`, ...kind }));
  const marked = networkOf({ edges, restrictions: [] });
  for (const forward of [true, false]) {
    const arcs = edges.map(({ edgeId }) => arcOf(marked.findEdge(edgeId), forward));
    const marks = arcs.map((arc) => [marked.isClosed(arc), marked.isTunnel(arc), marked.isFerry(arc)].map(Number));
    expect(marks.map((mark) => mark.join(''))).toEqual(['000', '100', '010', '001', '001']);
    expect(arcs.map((arc) => marked.isWrongWay(arc))).toEqual(arcs.map(() => !forward));
  }
});

test.each([1, 2, 3, 4, 5])('a move is forbidden just when it completes a listed sequence (seed %i)', (seed) => {
  // Two loops at one junction: any arc may follow any other, so sequences overlap in every way.
  const random = seeded(seed);
  const steps = (count) =>
    Array.from({ length: count }, () => ({ edgeId: random() < 0.5 ? 'a' : 'b', forward: random() < 0.7 }));
  const sequences = [2, 3, 3, 3, 4, 4, 4, 5, 5, 6].map(steps);
  const loops = networkOf({
    edges: ['a', 'b'].map((edgeId) => ({ ...road, edgeId, target: road.source })),
    restrictions: sequences.map(([from, ...rest]) => ({
      fromEdge: from.edgeId,
      fromForward: from.forward,
      via: rest.slice(0, -1),
      toEdge: rest.at(-1).edgeId,
      toForward: rest.at(-1).forward,
    })),
  });
  const asArcs = (route) => route.map(({ edgeId, forward }) => arcOf(loops.findEdge(edgeId), forward));
  const listed = sequences.map((route) => asArcs(route).join(''));
  const walk = asArcs(steps(2000));
  let stage = walk[0];
  const found = walk.slice(1).map((arc) => {
    const isForbidden = loops.isForbiddenTurn(stage, arc);
    stage = loops.stageAfter(stage, arc);
    return [isForbidden, loops.arcOfStage(stage)];
  });
  const text = walk.join('');
  expect(found).toEqual(walk.slice(1).map((arc, i) => [listed.some((arcs) => text.endsWith(arcs, i + 2)), arc]));
});
