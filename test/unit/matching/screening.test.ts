import { expect, test } from '@jest/globals';
import { Random } from '../../../src/demo/random.ts';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { Sample } from '../../../src/matching/screening/sample.ts';
import { networkOf, randomTown } from '../../support/random-roads.ts';

test('a median is that of the sorted values, without NaN', () => {
  const [random, sample] = [new Random(1), new Sample()];
  for (let size = 0; size < 150; size++) {
    const values = Array.from({ length: size }, () => random.pick([NaN, 1, 1, random.next(), random.normal(50)]));
    sample.clear();
    for (const value of values) sample.add(value);
    const sorted = values.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
    expect(sample.median()).toBe(sorted[(sorted.length - 1) >> 1] ?? NaN);
  }
});

test('whatever mix of faults a tracker has, every ping gets a status and every number is in range', () => {
  const town = randomTown(7, 45, 9);
  const matcher = createMatcher(networkOf(town));
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed);
    const drive = random.pick(town.drives);
    const [noiseDeg, everyS, holes] = [
      random.pick([0, 1e-4, 6e-4]),
      random.pick([0, 0.1, 5, 90]),
      random.pick([0, 0.3]),
    ];
    const trace = { time: [], lat: [], lon: [] };
    for (let i = 0; i < Math.min(drive.lat.length, random.pick([2, 5, 40, 40, 40, 40])); i++) {
      for (let repeats = random.pick([1, 1, 1, 3, 30]); repeats > 0; repeats--) {
        trace.time.push(random.chance(holes) ? NaN : trace.time.length * everyS);
        trace.lat.push(random.chance(holes) ? NaN : drive.lat[i] + random.normal(noiseDeg));
        trace.lon.push(drive.lon[i] + random.normal(noiseDeg));
      }
    }
    const { points, edges, routeConfidence, noiseM } = matcher.match(trace);
    expect(points.map(({ status }) => status === 'no_position')).toEqual(trace.lat.map(Number.isNaN));
    const shares = [routeConfidence, ...edges.map(({ confidence }) => confidence)];
    expect(shares.filter((share) => !(share >= 0 && share <= 1))).toEqual([]);
    expect(edges.filter(({ enteredAt, leftAt }) => (leftAt ?? Infinity) < (enteredAt ?? 0))).toEqual([]);
    expect(noiseM === null || noiseM >= 4).toBe(true);
  }
});
