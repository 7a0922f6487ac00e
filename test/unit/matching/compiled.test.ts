import { afterEach, expect, jest, test } from '@jest/globals';
import { Random } from '../../../src/demo/random.ts';
import { CompiledDecoder } from '../../../src/matching/hmm/compiled-decoder.ts';
import { Decoder } from '../../../src/matching/hmm/decoder.ts';
import { settingsOf } from '../../../src/matching/hmm/settings-of.ts';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { usedLength } from '../../../src/matching/table.ts';
import { packTrace, packedLength } from '../../../src/matching/trace.ts';
import { networkOf, randomTown } from '../../support/random-roads.ts';

afterEach(() => jest.restoreAllMocks());

/** A drive as some tracker would send it: noisy, sparse, repeated, with holes and with odd columns. */
function spoilt(drive, random) {
  const [noiseDeg, everyS, skip, holes] = [
    [0, 1e-4, 5e-4],
    [0, 1, 6, 60],
    [1, 1, 4, 9],
    [0, 0, 0.2],
  ].map((values) => random.pick(values));
  const trace = { time: [], lat: [], lon: [], accuracyM: [], headingDeg: [], speedMps: [] };
  for (let i = 0; i < drive.lat.length; i += skip) {
    const [stays, wanders] = [random.pick([1, 1, 1, 1, 1, 4, 30]), random.chance(0.5)];
    let [lat, lon] = [drive.lat[i] + random.normal(noiseDeg), drive.lon[i] + random.normal(noiseDeg)];
    for (let repeat = 0; repeat < stays; repeat++) {
      if (wanders) [lat, lon] = [drive.lat[i] + random.normal(1e-4), drive.lon[i] + random.normal(1e-4)];
      trace.time.push(random.chance(holes) ? NaN : trace.time.length * everyS);
      trace.lat.push(random.chance(holes) ? NaN : lat);
      trace.lon.push(lon);
      for (const name of ['accuracyM', 'headingDeg', 'speedMps'])
        trace[name].push(random.chance(holes) ? 90 * random.next() : NaN);
    }
  }
  return trace;
}

function tableOf(decoder, trace) {
  packTrace(trace, decoder.reserve(packedLength(trace)));
  const table = decoder.decode();
  return table.slice(0, usedLength(table));
}

test.each([
  ['car', {}],
  ['foot', { noiseM: 12 }],
  ['bicycle', { alpha: 6, tau: 90, theta: 12, gamma: 900, beta: 30 }],
])('WebAssembly and JavaScript decode alike, for the profile %s with %j', (profile, options) => {
  const town = randomTown(11, -33, 151);
  town.edges.forEach((edge, i) =>
    Object.assign(edge, {
      speedKmh: [null, 30, 50, 90][i % 4],
      tunnel: i % 17 === 0,
      closure: i % 13 === 0 ? 'private' : null,
    }),
  );
  const [network, settings, random] = [networkOf(town), settingsOf(profile, options), new Random(2)];
  const [compiled, plain] = [new CompiledDecoder(network, settings), new Decoder(network, settings)];
  const traces = Array.from({ length: 40 }, () => spoilt(random.pick(town.drives), random));
  for (const trace of [{ lat: [], lon: [] }, { lat: [NaN], lon: [NaN] }, ...traces]) {
    const [found, expected] = [tableOf(compiled, trace), tableOf(plain, trace)];
    expect(found.length).toBe(expected.length);
    // The two have their own sines and logarithms, which may differ in the last bit.
    expect(
      found.findIndex((value, i) => !Object.is(value, expected[i]) && !(Math.abs(value - expected[i]) < 1e-6)),
    ).toBe(-1);
  }
});

test('a matcher goes on in JavaScript when the memory of its module is full', () => {
  const town = randomTown(12, 45, 9);
  const matcher = createMatcher(networkOf(town));
  const routeOf = (drive) => matcher.match(drive).edges.map(({ edgeId }) => edgeId);
  const routes = town.drives.map(routeOf);
  const { reserve } = CompiledDecoder.prototype;
  const asksTooMuch = jest.spyOn(CompiledDecoder.prototype, 'reserve').mockImplementation(function () {
    return reserve.call(this, 2 ** 29);
  });
  expect(town.drives.map(routeOf)).toEqual(routes);
  expect(asksTooMuch).toHaveBeenCalledTimes(1);
});
