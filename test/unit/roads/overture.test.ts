import { expect, test } from '@jest/globals';
import { scratchFolder } from '../../support/scratch.ts';
import { drawn, movesOf, readRoads } from './read-roads.ts';

const { write } = scratchFolder();

/** Through these thousandths of a degree east, with a connector at each place that is named. */
function segment(id, places, properties = {}) {
  const steps = places.map((place) => parseFloat(place));
  const share = (step) => (step - steps[0]) / (steps.at(-1) - steps[0]);
  const connectors = places.flatMap((place, i) =>
    /[a-z]$/.test(place) ? [{ connector_id: place.at(-1), at: share(steps[i]) }] : [],
  );
  const geometry = { type: 'LineString', coordinates: steps.map((step) => [10 + step / 1000, 50]) };
  return {
    type: 'Feature',
    id,
    geometry,
    properties: { subtype: 'road', class: 'residential', connectors, ...properties },
  };
}

const read = (features, options) =>
  readRoads(write('segments.geojson', JSON.stringify({ type: 'FeatureCollection', features })), options);
const denied = (when, between) => ({ access_type: 'denied', when, between });
const allowed = (when) => ({ access_type: 'allowed', when });

test('segments are cut at their connectors, and each piece has the facts of its stretch', async () => {
  const roads = await read([
    segment('s', ['0a', '1', '2b', '4c'], {
      names: { primary: 'High Street' },
      access_restrictions: [denied({ heading: 'forward' }, [0.5, 1])],
      speed_limits: [{ max_speed: { value: 20, unit: 'mph' }, between: [0, 0.5] }],
      road_flags: [{ values: ['is_tunnel'], between: [0.5, 1] }],
      sources: [
        { record_id: 'w12@3', between: [0, 0.5] },
        { record_id: 'w13@1', between: [0.5, 1] },
      ],
    }),
    segment('rail', ['0a', '4c'], { subtype: 'rail', class: 'tram' }),
    segment('path', ['0a', '4c'], { class: 'footway' }),
    segment('boat', ['4c', '9d'], { subtype: 'water', class: undefined }),
  ]);
  expect(drawn(roads)).toBe('s:a-b s#2:c>b boat:c-d');
  expect(roads.edges).toMatchObject([
    { name: 'High Street', speedKmh: 32.2, tunnel: false, osmWayId: 12, line: [10, 50, 10.001, 50, 10.002, 50] },
    { speedKmh: 30, tunnel: true, osmWayId: 13, line: [10.004, 50, 10.002, 50] },
    { highway: 'ferry' },
  ]);
  expect([roads.dropped, roads.warnings]).toEqual([[expect.stringMatching(/^2 for other travellers/)], []]);
});

test('a connector between two vertices gets one', async () => {
  const connectors = [0, 0.25, 1].map((at, i) => ({ connector_id: `${i}`, at }));
  const { edges } = await read([segment('s', ['0', '4'], { connectors })]);
  expect(edges.map(({ line }) => line.map((degrees) => Number(degrees.toFixed(7))))).toEqual([
    [10, 50, 10.001, 50],
    [10.001, 50, 10.004, 50],
  ]);
});

test('connectors without places leave the joining to shared vertices', async () => {
  const old = { connectors: undefined, connector_ids: ['x', 'y'] };
  const { edges } = await read([segment('s', ['0', '1', '2'], old), segment('t', ['1', '-3'], old)]);
  expect(edges.map(({ edgeId }) => edgeId)).toEqual(['s', 's#2', 't']);
});

test.each([
  // rules, car, bicycle, foot
  [[denied({ heading: 'backward' })], '> > -'],
  [[denied({ heading: 'backward' }), allowed({ heading: 'backward', mode: ['bicycle'] })], '> - -'],
  [[denied({ heading: 'backward' }), allowed({ using: ['at_destination'] })], '> > -'],
  [[denied({ heading: 'backward', mode: ['motor_vehicle'] })], '> - -'],
  [[allowed({ recognized: ['as_private'] })], 'private private private'],
  [[denied(null), allowed({ mode: ['bus', 'foot'] })], 'bus no -'],
  [[denied(), allowed({ using: ['to_deliver'] }), allowed({ recognized: ['as_private'] })], '- - -'],
  [[denied({ during: 'Mo-Fr 07:00-09:00' }), denied({ vehicle: [{ dimension: 'weight' }] })], '- - -'],
])('the rules %j', async (rules, expected) => {
  const verdicts = [];
  for (const profile of ['car', 'bicycle', 'foot']) {
    const [edge] = (await read([segment('s', ['0a', '1b'], { access_restrictions: rules })], { profile })).edges;
    verdicts.push(edge.closure ?? (edge.oneway ? '>' : '-'));
  }
  expect(verdicts.join(' ')).toBe(expected);
});

test('prohibited transitions, also where the first of them comes late in the file', async () => {
  const sequence = (...steps) => steps.map(([segment_id, connector_id]) => ({ segment_id, connector_id }));
  const rules = [
    { sequence: sequence('tb'), final_heading: 'forward', when: { heading: 'backward' } },
    { sequence: sequence('tb', 'ue'), final_heading: 'backward', when: { heading: 'forward' } },
    { sequence: sequence('tb'), final_heading: 'forward', when: { heading: 'forward', during: 'Su' } },
    { sequence: sequence('tb'), final_heading: 'forward', when: { heading: 'forward', mode: ['hgv'] } },
  ];
  const roads = await read([
    ...Array.from({ length: 1000 }, (_, i) => segment(`${i}`, ['0a', '1b'], { class: 'steps' })),
    segment('s', ['0a', '1b', '2c'], { prohibited_transitions: rules }),
    segment('t', ['1b', '3d', '4e']),
    segment('u', ['5f', '4e'], { access_restrictions: [denied({ heading: 'forward' })] }),
  ]);
  expect(movesOf(roads)).toEqual(['<s#2 t', 's t t#2 u']);
  expect(roads.tallies['turn restrictions'].counts()).toEqual({ 'only at certain times': 1 });
});

test('GeoParquet, with its nested columns and nulls', async () => {
  const roads = await readRoads('test/fixtures/roads/overture.parquet');
  expect([drawn(roads), movesOf(roads)]).toEqual(['s:a>b s#2:b>c t:b-d', ['s t']]);
  expect(roads.edges[0]).toMatchObject({ name: 'High Street', speedKmh: 40, osmWayId: 12 });
});
