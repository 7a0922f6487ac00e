import { expect, test } from '@jest/globals';
import { isBarrier } from '../../../src/formats/roads/osm/barriers.ts';
import { wayUse } from '../../../src/formats/roads/profiles.ts';
import { parseDurationS, parseSpeedKmh } from '../../../src/formats/roads/speed.ts';

const tagsOf = (text, key = 'highway') =>
  new Map((/^\S*=/.test(text) ? text : `${key}=${text}`).split(/ (?=\S+=)/).map((pair) => pair.split('=')));

/** Why it is closed, or else its direction. */
function verdicts(tags, profiles) {
  return profiles.map((profile) => wayUse(tagsOf(tags), profile)).map((use) => use && (use.closure ?? use.direction));
}

test.each([
  // tags, car, bicycle, foot
  ['residential', 'both', 'both', 'both'],
  ['residential oneway=yes', 'forward', 'forward', 'both'],
  ['residential oneway=-1', 'backward', 'backward', 'both'],
  ['residential oneway=reversible', 'both', 'both', 'both'],
  ['residential oneway=yes oneway:bicycle=no', 'forward', 'both', 'both'],
  ['residential oneway=yes cycleway:left=opposite_lane', 'forward', 'both', 'both'],
  ['primary junction=roundabout', 'forward', 'forward', 'both'],
  ['motorway', 'forward', undefined, undefined],
  ['motorway_link oneway=no', 'both', undefined, undefined],
  ['motorway bicycle=yes', 'forward', 'forward', undefined],
  ['trunk motorroad=yes', 'both', 'no', 'no'],
  ['service access=private', 'private', 'private', 'private'],
  ['service access=destination', 'both', 'both', 'both'],
  ['service access=no motorcar=yes', 'both', 'no', 'no'],
  ['tertiary vehicle=no bicycle=yes', 'no', 'both', 'both'],
  ['tertiary motor_vehicle=agricultural;forestry', 'no', 'both', 'both'],
  ['track', 'track', 'both', 'both'],
  ['track motor_vehicle=yes', 'both', 'both', 'both'],
  ['footway bicycle=no', undefined, 'no', 'both'],
  ['steps', undefined, undefined, 'both'],
  ['service area=yes', undefined, 'both', 'both'],
  ['construction', 'construction', 'construction', 'construction'],
  ['construction construction=footway', undefined, 'construction', 'construction'],
  ['construction construction=motorway', 'construction', undefined, undefined],
  ['proposed', undefined, undefined, undefined],
  ['motorway_link', 'both', undefined, undefined],
  ['residential motor_vehicle:backward=no', 'forward', 'both', 'both'],
  ['residential vehicle:forward=no', 'backward', 'backward', 'both'],
  ['residential oneway=yes vehicle:forward=no', 'no', 'no', 'both'],
  ['residential oneway=yes bicycle:backward=yes', 'forward', 'both', 'both'],
  ['residential oneway=yes oneway:conditional=-1 @ (07:00-10:00)', 'both', 'both', 'both'],
  ['residential oneway=yes oneway:conditional=no @ wet', 'forward', 'forward', 'both'],
  ['residential access=no motor_vehicle=unknown', 'no', 'no', 'no'],
  ['residential motor_vehicle=no motor_vehicle:conditional=yes @ (Sa-Su)', 'both', 'both', 'both'],
  ['residential motor_vehicle=no motor_vehicle:conditional=yes @ (electric)', 'no', 'both', 'both'],
  ['residential motor_vehicle:conditional=no @ (07:00-19:00)', 'both', 'both', 'both'],
  ['service service=emergency_access', 'no', 'both', 'both'],
  ['track surface=asphalt', 'both', 'both', 'both'],
  ['track tracktype=grade1 motor_vehicle=agricultural', 'track', 'both', 'both'],
  ['pedestrian access=yes', 'no', 'both', 'both'],
  ['cycleway motor_vehicle=yes', 'both', 'both', 'both'],
  ['footway motor_vehicle=private', undefined, 'both', 'both'],
  ['route=ferry', 'both', 'both', 'both'],
  ['route=ferry foot=yes', undefined, 'both', 'both'],
  ['route=ferry motor_vehicle=no bicycle=no', undefined, undefined, 'both'],
  ['route=ferry access=private', 'private', 'private', 'private'],
  ['route=shuttle_train', 'both', undefined, undefined],
  ['man_made=pier', undefined, 'both', 'both'],
  ['constructor', undefined, undefined, undefined],
])('highway=%s', (tags, ...expected) => {
  expect(verdicts(tags, ['car', 'bicycle', 'foot'])).toEqual(expected);
});

test.each([
  // tags, car, bus, taxi
  ['service access=no psv=yes', 'bus', 'both', 'both'],
  ['service access=psv', 'bus', 'both', 'both'],
  ['service motor_vehicle=bus', 'bus', 'both', 'bus'],
  ['service motor_vehicle=no taxi=yes', 'bus', 'bus', 'both'],
  ['service motorcar=no', 'no', 'both', 'no'],
  ['service access=no psv=yes taxi=no', 'bus', 'both', 'bus'],
  ['busway', 'bus', 'both', 'bus'],
  ['busway psv=designated', 'bus', 'both', 'both'],
  ['pedestrian bus=yes', 'bus', 'both', 'bus'],
  ['primary oneway=yes oneway:psv=no', 'forward', 'both', 'both'],
  ['primary oneway=yes busway:left=opposite_lane', 'forward', 'both', 'forward'],
  ['primary oneway=yes lanes:psv:backward=1', 'forward', 'both', 'both'],
  ['primary motor_vehicle:backward=no bus:backward=designated', 'forward', 'both', 'forward'],
])('highway=%s for public transport', (tags, ...expected) => {
  expect(verdicts(tags, ['car', 'bus', 'taxi'])).toEqual(expected);
});

test.each([
  ['bollard', 'car bus'],
  ['bollard access=no', 'car bus'],
  ['bollard access=yes', 'car bus'],
  ['bollard psv=yes', 'car'],
  ['bollard bollard=rising', ''],
  ['bus_trap', 'car'],
  ['gate', ''],
  ['toll_booth', ''],
  ['gate access=private foot=yes', 'car bus bicycle'],
  ['lift_gate access=customers', ''],
  ['gate locked=yes', 'car bus bicycle foot'],
  ['fence', 'car bus bicycle foot'],
])('barrier=%s stops %j', (tags, stopped) => {
  const profiles = ['car', 'bus', 'bicycle', 'foot'];
  expect(profiles.filter((profile) => isBarrier(tagsOf(tags, 'barrier'), profile)).join(' ')).toBe(stopped);
});

test('a passage through a building is no tunnel', () => {
  const values = ['yes', 'avalanche_protector', 'building_passage', 'no'];
  expect(values.map((value) => wayUse(tagsOf(`primary tunnel=${value}`), 'car').tunnel)).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test('durations', () => {
  expect(['20', '01:30', '00:04:30', 'PT1H5M', 'long'].map(parseDurationS)).toEqual([1200, 5400, 270, 3900, undefined]);
});

test.each([
  ['50', 50],
  ['30 mph', 48.3],
  ['10 knots', 18.5],
  ['70 km/h', 70],
  ['50;90', 90],
  ['IT:urban', 50],
  ['DE:zone:30', 30],
  ['none', 130],
  ['signals', undefined],
  ['0', undefined],
])('maxspeed=%s', (text, kmh) => {
  expect(parseSpeedKmh(text)).toBe(kmh);
});

test('a car goes at the limit or else as is usual for the class, and others at their own pace', () => {
  const speed = (tags, profile) => wayUse(tagsOf(tags), profile).speedKmh;
  expect(speed('residential maxspeed=20', 'car')).toBe(20);
  expect(speed('motorway maxspeed=signals', 'car')).toBe(110);
  expect(['bicycle', 'foot'].map((profile) => speed('primary maxspeed=90', profile))).toEqual([18, 5]);
});
