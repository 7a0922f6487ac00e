import { packLine } from '../../src/report/packed-line.ts';
import { OSM_TILES } from '../../jobs/output/report/parameters.ts';

export const HOSTILE = `</script><img src=x onerror="document.title='owned'">`;

/** A place some hundreds of metres east and north of one corner, as lon, lat. */
const at = (east, north) => [9 + east * 0.00127, 45 + north * 0.0009];
const line = (...steps) => packLine(steps.flatMap(([east, north]) => at(east, north)));
const placed = (east, north) => ({ lon: at(east, north)[0], lat: at(east, north)[1] });
const MONDAY = Date.UTC(2024, 2, 4, 8);

function trip(id, confidence, north, rest = {}) {
  const pings = {
    line: line([0, north + 0.1], [2, north - 0.1], [3, north + 3], [6, north + 0.1], [8, north]),
    snapped: line([0, north], [2, north], [6, north], [8, north]),
    statuses: ['matched', 'matched', 'outlier', 'matched', 'matched'],
    atS: [0, 20, 40, 60, 80],
    confidences: [1, 0.9, null, 0.8, 1],
  };
  const route = [line([0, north], [2, north]), line([6, north], [8, north])];
  const counts = { points: 5, matchedPoints: 4, lengthM: 400 + north };
  const times = { startedAt: MONDAY, endedAt: MONDAY + 80_000 };
  return {
    id,
    objectId: 'van',
    status: 'partial',
    confidence,
    error: null,
    route,
    pings,
    streets: [],
    ...counts,
    ...times,
    ...rest,
  };
}

function zone(name, east) {
  const ring = line([east, 0], [east + 4, 0], [east + 4, 4], [east, 4], [east, 0]);
  return { layer: HOSTILE, name, ...placed(east + 2, 2), rings: [ring] };
}

/** A small report with every view, in which a name of every kind is markup. */
export function samplePayload() {
  const event = (offset, site, state) => ({ offset, site, state });
  const bin = (site, state, percent, rules) => {
    return { site, state, percent, rules, sum: (rules * percent) / 100, least: percent / 100, greatest: percent / 100 };
  };
  const list = (support, ...regions) => ({ regions, support, count: support * 100 });
  const flow = (from, to, fromLabel, toLabel, hour, moves) => ({ from, to, fromLabel, toLabel, hour, moves });
  const rule = { kind: 'other sites', support: 0.2, lift: 2 };
  const issue = {
    objects: 3,
    trips: 12,
    lawfulObjects: null,
    rule: null,
    name: null,
    edgeIds: ['a'],
    osmWayIds: [],
    osmId: null,
    ...placed(2, 2),
    lines: [line([0, 2], [4, 2])],
  };
  const noPings = { line: [], snapped: [], statuses: [], atS: [], confidences: [] };
  return {
    overview: {
      database: 'sample',
      version: '0.0.0',
      writtenAt: MONDAY,
      timeZone: 'Europe/Rome',
      tiles: { url: OSM_TILES, fromOpenStreetMap: true },
      credit: HOSTILE,
      tables: [{ name: 'edge_traffic', rows: 3, comment: 'Traffic', changedSource: 'matched_edges' }],
      runs: [
        {
          id: 'run',
          job: 'match',
          startedAt: MONDAY,
          seconds: 12,
          outcome: 'failed',
          error: HOSTILE,
          parameters: { pings: [HOSTILE], maxGap: 60, column: { lat: 'y' } },
          input: { pings: 20 },
          output: {},
          dropped: { 'pings: no fix': 5 },
          stepSeconds: { 'cut trips': 2, match: 10 },
        },
      ],
      pings: { read: 20, kept: 15, keptAs: 'in trips', dropped: { 'no fix': 5 } },
      matching: {
        tripsByStatus: { partial: 3 },
        tripsByConfidence: Array.from({ length: 20 }, (_, bin) => Number([5, 15, 19].includes(bin))),
        points: 15,
        matchedPoints: 12,
        lengthM: 1200,
      },
      leftOut: [],
    },
    base: {
      roads: {
        lines: [0, 2, 4].map((north) => line([0, north], [8, north])),
        names: [null, HOSTILE, 'Via Roma'],
        ranks: [0, 1, 2],
      },
      zones: [zone(HOSTILE, 0), zone('East', 4)],
      fromOpenStreetMap: false,
      leftOut: [],
    },
    trips: {
      trips: [
        trip('lost', null, 0, {
          status: 'failed',
          error: HOSTILE,
          route: [],
          pings: noPings,
          lengthM: null,
          startedAt: null,
        }),
        trip(HOSTILE, 0.25, 2, { objectId: HOSTILE, streets: [HOSTILE] }),
        trip('a&b #1?', 0.75, 4, { streets: ['Via Nicolò'] }),
        trip('c', 0.99, 0),
      ],
      leftOut: ['4 of 9 trips.'],
    },
    traffic: {
      timeZone: 'Europe/Rome',
      links: [
        {
          name: HOSTILE,
          line: line([0, 2], [8, 2]),
          trips: 40,
          speedKmh: 25,
          hourly: { steps: [8, 120], trips: [30, 10], speedsKmh: [20, 40] },
        },
        {
          name: 'Via Roma',
          line: line([0, 4], [8, 4]),
          trips: 7,
          speedKmh: null,
          hourly: { steps: [17], trips: [7], speedsKmh: [-1] },
        },
        { name: null, line: line([8, 0], [0, 0]), trips: 1, speedKmh: 50 },
      ].map((link, i) => ({ edgeId: `e${i}`, ...link })),
      leftOut: [],
    },
    issues: {
      issues: [
        { ...issue, kind: 'wrong_way', name: HOSTILE, objects: 9, lawfulObjects: 2 },
        { ...issue, kind: 'forbidden_turn', rule: 'no_left_turn', osmWayIds: [7, 8], osmId: 70 },
      ],
      leftOut: [],
    },
    places: {
      people: 10,
      staypoints: 25,
      peopleByLabel: { home: 10, work: 8 },
      byZone: [
        { layer: HOSTILE, zone: HOSTILE, label: 'home', people: 7 },
        { layer: HOSTILE, zone: 'East', label: 'work', people: 8 },
      ],
      floor: 5,
      hours: ['home', 'work'].map((label, i) => ({ label, weekday: 2, hour: 3 + 8 * i, hours: 50 })),
      categories: [{ label: 'home', category: 'shopping', staypoints: 2 }],
      flowLayer: HOSTILE,
      flows: [
        flow(HOSTILE, 'East', 'home', 'work', 8, 30),
        flow('East', HOSTILE, 'work', 'home', 17, 20),
        flow('East', 'East', 'work', 'frequented', 17, 5),
      ],
      commuteLayer: HOSTILE,
      commutes: [
        { from: HOSTILE, to: 'East', people: 10, durationS: 900 },
        { from: 'East', to: 'East', people: 5, durationS: null },
      ],
      individuals: [{ objectId: HOSTILE, label: 'home', ...placed(1, 1) }],
      leftOut: [],
    },
    patterns: {
      layer: HOSTILE,
      singles: [list(0.8, HOSTILE), list(0.5, 'East')],
      sets: [list(0.3, HOSTILE, 'East')],
      rules: [{ ...list(0.3, 'East', HOSTILE), confidence: 0.6, lift: 0.75 }],
      sequences: [],
      leftOut: [],
    },
    rules: {
      stepS: 1800,
      sites: [
        { id: '1', name: HOSTILE, ...placed(1, 1) },
        { id: '2', name: 'Station', ...placed(7, 3) },
      ],
      rules: [
        { ...rule, rank: 1, antecedent: [event(0, '1', HOSTILE)], consequent: event(1, '2', 'full'), confidence: 0.9 },
        {
          ...rule,
          rank: 2,
          antecedent: [event(0, 'unplaced', 'full')],
          consequent: event(2, '1', HOSTILE),
          confidence: 0.7,
        },
      ],
      consequents: [bin('2', 'full', 90, 1), bin('1', HOSTILE, 70, 3), bin('2', 'full', 50, 4)],
      predictions: [
        {
          at: MONDAY,
          sites: ['1', '2'],
          predicted: ['full', 'full'],
          actual: ['full', HOSTILE],
          confidences: [0.9, 0.5],
        },
        {
          at: MONDAY + 1_800_000,
          sites: ['1', '2'],
          predicted: [HOSTILE, null],
          actual: [null, 'full'],
          confidences: [0.7, null],
          warnings: [
            { state: 'full', probability: 0.1 },
            { state: HOSTILE, probability: 0.4 },
          ],
        },
      ],
      outcomes: [{ predicted: 'full', actual: 'full', count: 1, unchanged: 0 }],
      leftOut: { sites: [], rules: [], consequents: [], predictions: [] },
    },
    sweeps: {
      sweeps: [
        {
          title: 'Map matching',
          parameters: [
            { key: 'model', label: 'Model' },
            { key: 'alpha', label: 'Alpha' },
          ],
          measures: [
            { key: 'accuracy', label: 'Accuracy (%)' },
            { key: 'matched_share', label: 'Pings matched', isShare: true },
            { key: 'seconds', label: 'Time (s)' },
          ],
          rows: ['hmm', 'nearest'].flatMap((model, i) =>
            [null, 4, 7].map((alpha) => ({
              model,
              alpha,
              accuracy: 90 - 20 * i + alpha,
              matched_share: 0.99,
              seconds: 2 + alpha / 4 - i,
            })),
          ),
        },
      ],
      leftOut: [],
    },
  };
}
