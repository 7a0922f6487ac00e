// Any bytes give a network that can be built and matched on, or an InputError.
import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { InputError } from '../../../src/errors.ts';
import { NetworkBuilder } from '../../../src/network/builder.ts';
import { node, osmJson, osmPbf, osmXml, relation, way } from '../../support/osm-files.ts';
import { seeded } from '../../support/random-roads.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { readRoads } from './read-roads.ts';

const { write } = scratchFolder();
/** More by hand: FUZZ_RUNS=5000. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 40);

const ROAD = { highway: 'primary', maxspeed: '30 mph' };
const TOWN = [
  ...[1, 2, 3, 4, 5].map((id) => ({
    ...node(id, 9 + id / 1000, 45, id === 4 ? { barrier: 'bollard' } : {}),
    version: 2,
  })),
  way(1, [1, 2], { ...ROAD, oneway: 'yes', 'access:conditional': 'no @ (07:00-09:00)' }),
  way(2, [2, 3], ROAD),
  way(3, [3, 4, 5], ROAD),
  way(4, [5, 1], { route: 'ferry', duration: '00:05' }),
  relation(1, ['from way 1', 'via way 2', 'to way 3'], { type: 'restriction', restriction: 'only_straight_on' }),
];
const SEGMENT = {
  type: 'Feature',
  id: 's',
  geometry: {
    type: 'LineString',
    coordinates: [
      [9, 45],
      [9.001, 45],
      [9.002, 45],
    ],
  },
  properties: {
    subtype: 'road',
    class: 'primary',
    connectors: [0, 0.5, 1].map((at, i) => ({ connector_id: `${i}`, at })),
    access_restrictions: [{ access_type: 'denied', when: { heading: 'backward', mode: ['car'] }, between: [0, 0.5] }],
    speed_limits: [{ max_speed: { value: 30, unit: 'mph' } }],
    prohibited_transitions: [{ sequence: [{ segment_id: 's', connector_id: '1' }], final_heading: 'forward' }],
  },
};
const LISTS = [
  'osmnx-directed.csv',
  'osm2pgrouting.csv',
  'line-against-nodes.csv',
  'postgis-hex.csv',
  'unsplit-t-junction.geojson',
];
const SAMPLES = [
  // Unpacked, so that damage gets past the checksum.
  ['dense.pbf', osmPbf(TOWN, { packed: false })],
  ['sparse.pbf', osmPbf(TOWN, { packed: false, dense: false, features: ['LocationsOnWays'] })],
  ['town.osm', osmXml(TOWN)],
  ['town.json', osmJson(TOWN)],
  ['segments.geojson', JSON.stringify({ type: 'FeatureCollection', features: [SEGMENT] })],
  ...LISTS.map((name) => [name, readFileSync(`test/fixtures/roads/edges-${name}`)]),
];
const VALUES = [
  '',
  '0',
  '-1',
  '1',
  '2',
  '1e999',
  '99999999999999999999',
  '0.5',
  'null',
  '[]',
  '{}',
  '[null]',
  '"x"',
  'true',
  '__proto__',
];

function damaged(sample, random) {
  const upTo = (count) => Math.floor(random() * count);
  let text = Buffer.from(sample).toString('latin1');
  for (let edits = 1 + upTo(3); edits > 0; edits--) {
    const tokens = [...text.matchAll(/-?[\d.]+|"\w*"(?!:)|\[[^[\]]*\]|\{[^{}]*\}/g)];
    const token = tokens[upTo(tokens.length)];
    const [at, from] = [upTo(text.length), upTo(text.length)];
    const isBinary = text.includes('OSMHeader');
    const [start, removed, added] =
      !isBinary && token && random() < 0.7
        ? [token.index, token[0].length, VALUES[upTo(VALUES.length)]]
        : isBinary || random() < 0.5
          ? [at, 1, String.fromCharCode(upTo(256))]
          : [at, upTo(20), text.slice(from, from + upTo(40))];
    text = text.slice(0, start) + added + text.slice(start + removed);
  }
  return Buffer.from(text, 'latin1');
}

test.each(SAMPLES)(
  '%s',
  async (name, sample) => {
    const random = seeded(name.length);
    let read = 0;
    for (let run = 0; run < RUNS; run++) {
      const roads = await readRoads(write(name, damaged(sample, random))).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      if (!roads) continue;
      read++;
      const builder = new NetworkBuilder('car');
      // A damaged position may lie across the Earth, which only costs time.
      for (const edge of roads.edges) builder.addEdge({ ...edge, line: edge.line.map((degrees) => degrees / 1000) });
      for (const restriction of roads.restrictions) builder.addRestriction(restriction);
      expect(builder.build().edgeCount).toBe(roads.edges.length);
      expect(
        roads.edges.flatMap(({ line }) => line).every((degrees, i) => Math.abs(degrees) <= (i % 2 ? 90 : 180)),
      ).toBe(true);
      expect(roads.edges.every(({ speedKmh }) => speedKmh === null || Number.isFinite(speedKmh))).toBe(true);
    }
    expect(read).toBeGreaterThan(0);
  },
  250 * RUNS,
);

test('a restriction via a tangle of ways is given up, not followed for ever', async () => {
  const ids = Array.from({ length: 40 }, (_, i) => i + 10);
  const members = ['from way 1', ...ids.map((id) => `via way ${id}`), 'to way 3'];
  const tangle = [
    ...ids.map((id) => way(id, [2, 3], ROAD)),
    relation(2, members, { type: 'restriction', restriction: 'no_u_turn' }),
  ];
  const { dropped } = await readRoads(write('tangle.osm', osmXml([...TOWN, ...tangle])));
  expect(dropped).toEqual([expect.stringContaining('relation 2')]);
});
