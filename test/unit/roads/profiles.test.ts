import { expect, test } from '@jest/globals';
import { wayUse } from '../../../src/formats/roads/profiles.ts';
import { parseSpeedKmh } from '../../../src/formats/roads/speed.ts';

const tagsOf = (text) => new Map(`highway=${text}`.split(' ').map((pair) => pair.split('=')));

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
  ['trunk motorroad=yes', 'both', 'closed', 'closed'],
  ['service access=private', 'closed', 'closed', 'closed'],
  ['service access=destination', 'both', 'both', 'both'],
  ['service access=no motorcar=yes', 'both', 'closed', 'closed'],
  ['tertiary vehicle=no bicycle=yes', 'closed', 'both', 'both'],
  ['tertiary motor_vehicle=agricultural;forestry', 'closed', 'both', 'both'],
  ['track', undefined, 'both', 'both'],
  ['track motor_vehicle=yes', 'both', 'both', 'both'],
  ['footway bicycle=no', undefined, 'closed', 'both'],
  ['steps', undefined, undefined, 'both'],
  ['service area=yes', undefined, 'both', 'both'],
  ['construction', undefined, undefined, undefined],
  ['constructor', undefined, undefined, undefined],
])('highway=%s', (tags, ...expected) => {
  const uses = ['car', 'bicycle', 'foot'].map((profile) => wayUse(tagsOf(tags), profile));
  expect(uses.map((use) => use?.direction ?? use)).toEqual(expected);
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
