import { expect, test } from '@jest/globals';
import { lineLengthM } from '../../../src/geo/distance.ts';
import { diagnoseMismatch } from '../../../src/matching/diagnose.ts';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { arcOf } from '../../../src/network/arc.ts';
import { NetworkBuilder } from '../../../src/network/builder.ts';
import { Network } from '../../../src/network/network.ts';
import { networkOf, randomTown } from '../../support/random-roads.ts';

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
