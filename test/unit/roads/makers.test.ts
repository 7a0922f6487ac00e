// Edge lists as the programs that make them write them.
import { expect, test } from '@jest/globals';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { readNetwork } from '../../../src/read-network.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { drawn, readRoads } from './read-roads.ts';

const { write, path } = scratchFolder();
const fixture = (name, options) => readRoads(`test/fixtures/roads/${name}`, options);
const csv = (lines, options) => readRoads(write('list.csv', lines.join('\n')), options);
/** Along a parallel, through these thousandths of a degree. */
const line = (...steps) => `"LINESTRING (${steps.map((step) => `${10 + step / 1000} 50`).join(', ')})"`;

test.each([
  ['edges-osmnx-directed.csv', {}, '1:1-2 3:2>3'],
  ['edges-reverse-cost.csv', {}, '1:1>2 2:2-3'],
  ['edges-osm2po.csv', {}, '1:1>2 2:2-3'],
  ['edges-osm2po.csv', { wkt: 'geom_way' }, '1:1>2 2:2-3'],
  ['edges-osm2pgrouting.csv', {}, '1:1>2 2:2>3 3:3-4 4:4-5 5:6>5'],
  ['edges-osm2pgrouting.csv', { oneway: 'one_way' }, '1:1>2 2:2>3 3:3-4 4:4-5 5:6>5'],
  ['edges-osm2pgrouting.csv', { oneway: 'oneway' }, '1:1>2 2:2>3 3:3-4 4:4-5 5:6>5'],
  ['edges-line-against-nodes.csv', {}, '1:1>2 2:2>1 3:2>3 4:3>2'],
  ['edges-postgis-hex.csv', {}, '1:1-2'],
])('%s with %j', async (name, column, expected) => {
  const roads = await fixture(name, { column });
  expect([drawn(roads), roads.warnings]).toEqual([expected, []]);
});

test.each(['edges-plain-wkb.parquet', 'edges-utm.geojson', 'roads.gpkg'])('%s has its one edge', async (name) => {
  const { edges } = await fixture(name);
  expect(edges.map(({ line: [lon, lat] }) => [lon, lat])).toEqual([[expect.closeTo(10, 4), expect.closeTo(50, 4)]]);
});

test('OSMnx: lists of values are read', async () => {
  const { edges } = await fixture('edges-osmnx-directed.csv');
  expect(edges[1]).toMatchObject({ osmWayId: 12, highway: 'primary', speedKmh: 70 });
});

test('OSMnx: an undirected graph runs from `from` to `to`, and its imputed speeds count', async () => {
  const roads = await csv([
    'u,v,osmid,oneway,from,to,maxspeed,speed_kph,tunnel,geometry',
    `1,2,7,True,2,1,,42.5,yes,${line(2, 1)}`,
  ]);
  expect(roads.edges).toMatchObject([{ source: '2', target: '1', oneway: true, speedKmh: 42.5, tunnel: true }]);
});

test('OSMnx: the two directions of a loop, and of each of two parallel streets, become one edge', async () => {
  const rows = [
    [1, 2, line(1, 2)],
    [1, 2, line(1, 3, 2)],
    [2, 1, line(2, 3, 1)],
    [2, 1, line(2, 1)],
    [2, 2, line(2, 4, 5, 2)],
    [2, 2, line(2, 5, 4, 2)],
  ];
  expect(drawn(await csv(['u,v,geometry,osmid,oneway', ...rows.map((row) => `${row},7,False`)]))).toBe(
    '1:1-2 2:1-2 5:2-2',
  );
});

test('a list of directions without a column for them', async () => {
  const rows = [`a,1,2,${line(1, 2)}`, `b,2,1,${line(2, 1)}`, `c,2,3,${line(2, 3)}`];
  const roads = await csv(['id,source,target,wkt', ...rows]);
  expect([drawn(roads), roads.warnings]).toEqual([
    'a:1>2 b:2>1 c:2>3',
    [expect.stringContaining('--column oneway=none')],
  ]);
  expect(drawn(await csv(['x,source,target,wkt', ...rows]))).toBe('1:1-2 3:2>3');
  const asItIs = await csv(['id,source,target,wkt', ...rows], { column: { oneway: 'none' } });
  expect([drawn(asItIs), asItIs.warnings]).toEqual(['a:1-2 b:2-1 c:2-3', [expect.stringContaining('there twice')]]);
});

test('one street that is drawn twice by mistake makes no list of directions', async () => {
  const rows = Array.from({ length: 12 }, (_, i) => `${i},${i + 1},${line(i, i + 1)}`);
  const { edges, warnings } = await csv(['source,target,wkt', ...rows, `1,0,${line(1, 0)}`]);
  expect([edges.length, edges.some(({ oneway }) => oneway), warnings]).toEqual([13, false, []]);
});

test('pgRouting: either cost may bar its direction, and a long road is not barred', async () => {
  const costs = ['-1,5', '-1,-1', '2e6,2e6', '1e9,5', '5,'];
  const roads = await csv([
    'source,target,cost,reverse_cost,geom',
    ...costs.map((pair, i) => `${i},${i + 1},${pair},${line(i, i + 1)}`),
  ]);
  expect(drawn(roads)).toBe('1:1>0 2:1-2 3:2-3 4:4>3 5:4-5');
  expect(roads.edges.map(({ closure }) => closure)).toEqual([null, 'no', null, null, null]);
});

test('GMNS: a drive to the west takes the links that lead west', async () => {
  const network = await readNetwork('test/fixtures/roads/edges-line-against-nodes.csv');
  const match = createMatcher(network).match({ time: [0, 5, 10], lon: [10.0018, 10.0011, 10.0002], lat: [50, 50, 50] });
  expect(match.edges.map(({ edgeId }) => edgeId)).toEqual(['4', '2']);
});

test('GMNS: lines, units and the system come from the tables beside the links', async () => {
  const links = ['link_id,from_node_id,to_node_id,directed,geometry_id,dir_flag,free_speed,allowed_uses'];
  write(
    'gmns/link.csv',
    [...links, 'a,1,2,true,9,-1,25,ALL', 'b,2,3,false,,-1,,"AUTO, BIKE"', 'c,1,3,false,,0,,WALK'].join('\n'),
  );
  write('gmns/link_tod.csv', 'link_tod_id,link_id\n1,a');
  write('gmns/node.csv', 'node_id,x_coord,y_coord\n1,500000,5000000\n2,500100,5000000\n3,500100,5000100');
  write('gmns/geometry.csv', 'geometry_id,geometry\n9,"LINESTRING (500100 5000000, 500050 5000010, 500000 5000000)"');
  write('gmns/config.csv', 'dataset_name,speed,crs\ntown,mph,32632');
  for (const name of ['gmns', 'gmns/link.csv']) {
    const roads = await readRoads(path(name));
    const [a, b] = roads.edges;
    expect(drawn(roads)).toBe('a:1>2 b:2-3');
    expect([a.line.length, a.line[0], a.speedKmh]).toEqual([6, expect.closeTo(9, 6), expect.closeTo(40.23, 2)]);
    expect(b.line.slice(0, 2)).toEqual(a.line.slice(-2));
    expect(roads.warnings).toEqual(name === 'gmns' ? [expect.stringMatching(/^Skipped [^,]*link_tod.csv\./)] : []);
  }
  expect(drawn(await readRoads(path('gmns'), { profile: 'foot' }))).toBe('a:1>2 c:1-3');
});

test('Geofabrik: a side street is joined, and steps are no road for cars', async () => {
  const { edges, dropped } = await fixture('edges-unsplit-t-junction.geojson');
  expect(edges.map(({ edgeId, osmWayId }) => `${edgeId} ${osmWayId}`)).toEqual(['1 1', '1#2 1', '2 2']);
  expect([edges[1].source, edges[2].source]).toEqual([edges[0].target, edges[0].target]);
  expect(dropped).toEqual([expect.stringMatching(/^1 for other travellers/)]);
});

test('Geofabrik: the profile selects by class', async () => {
  const classes = ['motorway,F,T', 'track_grade1,B,F', 'track_grade4,B,F', 'footway,B,F', 'primary,T,F', 'our own,B,F'];
  const rows = ['osm_id,fclass,oneway,tunnel,wkt', ...classes.map((row, i) => `${i},${row},${line(i, i + 1)}`)];
  const facts = async (profile) =>
    (await csv(rows, { profile })).edges.map((edge) =>
      [edge.osmWayId, edge.closure, edge.oneway && 'oneway', edge.tunnel && 'tunnel']
        .filter((fact) => fact || fact === 0)
        .join(' '),
    );
  expect(await facts('car')).toEqual(['0 oneway tunnel', '1', '2 track', '4 oneway', '5']);
  expect(await facts('foot')).toEqual(['1', '2', '3', '4', '5']);
});

test('lines are cut where they cross at a vertex or part, but not where they run together', async () => {
  const wkt = ['0 0, 1 0, 2 0, 3 0, 4 0', '1 -1, 1 0, 1 1', '2 0, 3 0, 4 0', '0 1, 0.5 1, 0.5 1, 1 1'].map(
    (text) => `"LINESTRING (${text})"`,
  );
  const { edges } = await csv(['wkt', ...wkt]);
  expect(edges.map(({ edgeId, line: vertices }) => `${edgeId}: ${vertices.join(' ')}`)).toEqual([
    '1: 0 0 1 0',
    '1#2: 1 0 2 0',
    '1#3: 2 0 3 0 4 0',
    '2: 1 -1 1 0',
    '2#2: 1 0 1 1',
    '3: 2 0 3 0 4 0',
    '4: 0 1 0.5 1 0.5 1 1 1',
  ]);
});

test('the parts that Spark writes are one list', async () => {
  write('parts/part-00000-a.csv', `source,target,wkt\n1,2,${line(1, 2)}`);
  write('parts/part-00001-a.csv', `target,source,wkt\n3,2,${line(2, 3)}`);
  write('parts/_SUCCESS', '');
  const roads = await readRoads(path('parts'));
  expect([drawn(roads), roads.warnings]).toEqual(['1:1-2 2:2-3', []]);
});

test('a maker is known under a header in words, and a missing node joins nothing', async () => {
  const rows = [`a,2,1,1.0E+00,-1,${line(1, 2)}`, `b,NaN,1,1,1,${line(0, 1)}`];
  const roads = await csv(['Link Id,From Node Id,To Node Id,Directed,Dir Flag,Geometry', ...rows]);
  expect(roads.edges).toMatchObject([{ source: '2', oneway: true, line: [10.002, 50, 10.001, 50] }]);
  expect(roads.dropped).toEqual([expect.stringMatching(/^1 no source or target/)]);
});
