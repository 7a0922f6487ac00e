import { expect, test } from '@jest/globals';
import { Random } from '../../../src/demo/random.ts';
import { METRES_PER_DEGREE } from '../../../src/geo/distance.ts';
import { edgesAround } from '../../../src/map-issues/missing-roads.ts';
import { takeSecondLook } from '../../../src/map-issues/second-look.ts';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { NetworkBuilder } from '../../../src/network/builder.ts';
import { forbid } from '../../../src/network/road.ts';

// Places are metres east and north, as x, y, x, y…
const road = (edgeId, places, more = {}) => ({
  edgeId,
  source: String(places.slice(0, 2)),
  target: String(places.slice(-2)),
  oneway: true,
  speedKmh: 40,
  line: places.map((metres) => metres / METRES_PER_DEGREE),
  ...more,
});

const random = new Random(1);
let trips = 0;
/** A ping every 60 m and 6 s, with 5 m of noise. */
function drives(count, places, vehicle?) {
  return Array.from({ length: count }, () => {
    const trace = { time: [], lat: [], lon: [] };
    let atM = 60 * random.next();
    for (let i = 0; i + 2 < places.length; i += 2) {
      const [x, y, toX, toY] = places.slice(i, i + 4);
      const lengthM = Math.hypot(toX - x, toY - y);
      for (; atM < lengthM; atM += 60) {
        trace.time.push(1.7e9 + 6 * trace.time.length);
        trace.lon.push((x + ((toX - x) * atM) / lengthM + 5 * random.normal()) / METRES_PER_DEGREE);
        trace.lat.push((y + ((toY - y) * atM) / lengthM + 5 * random.normal()) / METRES_PER_DEGREE);
      }
      atM -= lengthM;
    }
    return { tripId: `t${++trips}`, vehicle: vehicle ?? `v${trips}`, trace };
  });
}

function look(roads, fleet, restrictions = []) {
  const { breaches, excused, missingRoads } = takeSecondLook({ profile: 'car', roads, restrictions, drives: fleet });
  const broken = {};
  for (const { rule } of breaches) broken[rule] = (broken[rule] ?? 0) + 1;
  const missing = missingRoads.map(({ crossings, typical, lat, lon }) => ({
    trips: crossings.length,
    x: lon * METRES_PER_DEGREE,
    y: lat * METRES_PER_DEGREE,
    ...edgesAround(typical),
  }));
  return { broken, excused: excused.map(({ rule }) => rule), missing };
}
const NOTHING = { broken: {}, excused: [], missing: [] };

// A street with a lay-by beside its middle.
const STRAIGHT = [0, 0, 1000, 0];
const AROUND = [0, 0, 400, 0, 410, 12, 590, 12, 600, 0, 1000, 0];
const layBy = (middle = {}) => [
  road('west', [0, 0, 400, 0]),
  road('middle', [400, 0, 600, 0], middle),
  road('east', [600, 0, 1000, 0]),
  road('lay-by', AROUND.slice(2, -2)),
];
const sign = forbid(['west', 'middle'].map((edgeId) => ({ edgeId, forward: true })));

test('a turn shows as taken, though the matcher sends most vehicles through the lay-by', () => {
  const fleet = drives(6, STRAIGHT);
  const builder = new NetworkBuilder('car');
  for (const one of layBy()) builder.addEdge(one);
  builder.addRestriction(sign);
  const matcher = createMatcher(builder.build());
  const flagged = fleet.filter(({ trace }) => matcher.match(trace).edges.some((edge) => edge.forbiddenTurn));
  expect(flagged.length).toBeLessThan(3);
  expect(look(layBy(), fleet, [sign])).toEqual({ ...NOTHING, broken: { 'forbidden_turn +west +middle': 6 } });
});

test('so does a closed road', () => {
  expect(look(layBy({ closure: 'private' }), drives(6, STRAIGHT)).broken).toEqual({ 'closed_road middle': 6 });
});

test('a rule that a large fleet keeps is not doubted, whatever noise says of some', () => {
  expect(look(layBy(), drives(80, AROUND), [sign])).toEqual(NOTHING);
  expect(look(layBy({ closure: 'private' }), drives(80, AROUND))).toEqual(NOTHING);
});

// A dual carriageway, of which the eastbound side may lack its middle.
const carriageways = (eastbound) => [
  road('in', [0, 0, 300, 0], { oneway: false }),
  road('westbound', [900, 0, 880, 18, 320, 18, 300, 0]),
  road('out', [900, 0, 1200, 0], { oneway: false }),
  ...eastbound,
];

test('a missing carriageway is listed as that, and excuses those who were put on the other', () => {
  const { broken, excused, missing } = look(carriageways([]), drives(6, [0, 0, 1200, 0]));
  expect({ broken, excused }).toEqual({ broken: {}, excused: ['wrong_way westbound'] });
  expect(missing).toMatchObject([{ trips: 6, left: 'in', entered: 'out' }]);
  expect(Math.abs(missing[0].x - 600)).toBeLessThan(150);
});

test('pings on the other carriageway itself are against its direction', () => {
  const fleet = drives(6, [0, 0, 300, 0, 320, 18, 880, 18, 900, 0, 1200, 0]);
  expect(look(carriageways([]), fleet)).toEqual({ ...NOTHING, broken: { 'wrong_way westbound': 6 } });
});

test('a gap is placed where the one-way road ends in nothing', () => {
  const { missing } = look(carriageways([road('stub', [300, 0, 700, 0])]), drives(6, [0, 0, 1200, 0]));
  expect(missing).toMatchObject([{ x: expect.closeTo(750, 0), y: expect.closeTo(0, 0) }]);
});

test('a road beside a busier one counts its own vehicles, and one tracker that errs makes none', () => {
  const street = [road('street', STRAIGHT)];
  const beside = [0, 0, 300, 0, 350, -30, 650, -30, 700, 0, 1000, 0];
  expect(look(street, [...drives(20, STRAIGHT), ...drives(6, beside)]).missing).toMatchObject([{ trips: 6 }]);
  expect(look(street, [...drives(20, STRAIGHT), ...drives(6, beside, 'one van')])).toEqual(NOTHING);
});

test('a road that is drawn some metres off is not missing', () => {
  expect(look([road('street', [0, 9, 1000, 9], { oneway: false })], drives(100, STRAIGHT))).toEqual(NOTHING);
});

test('the worst few trackers on a busy road are not judged apart from the rest', () => {
  const bulge = (asideM) => [0, 0, 300, 0, 400, asideM, 600, asideM, 700, 0, 1000, 0];
  const fleet = [...drives(90, STRAIGHT), ...drives(3, bulge(22)), ...drives(1, bulge(45))];
  expect(look([road('street', STRAIGHT, { oneway: false })], fleet)).toEqual(NOTHING);
});

test('where drives go on beyond the map, only their way out is shown', () => {
  const [{ x, left, entered }, ...others] = look([road('street', STRAIGHT)], drives(4, [0, 0, 5000, 0])).missing;
  expect([left, entered, others]).toEqual(['street', 'street', []]);
  expect(x).toBeLessThan(1300);
});
