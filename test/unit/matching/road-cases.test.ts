// Roads that are closed, under ground or under water, and maps that are wrong.
import { describe, expect, test } from '@jest/globals';
import { keepPings, routeOf, sketch, statusesOf } from '../../support/sketch.ts';

const SEEDS = [1, 2, 3, 4, 5];
const flagged = (match, flag) => match.edges.filter((edge) => edge[flag]).map(({ edgeId }) => edgeId);

/** A straight road, and a way round its middle at some distance. */
const bypass = (rows, roads, options) =>
  sketch(
    `${' '.repeat(50)}x${'-'.repeat(99)}y${'\n'.repeat(rows)}A---1${'-'.repeat(45)}B${'-'.repeat(49)}2${'-'.repeat(49)}C${'-'.repeat(45)}3---D`,
    roads,
    { cellM: 5, ...options },
  );

describe('a closed road', () => {
  test.each([
    ['bus', 20, 5],
    ['bus', 30, 1],
    ['private', 50, 25],
    ['track', 200, 5],
    ['construction', 100, 15],
  ])('(%s), %i m from an open one, is followed and flagged with a ping every %i s', (closure, apartM, everyS) => {
    const map = bypass(apartM / 5, 'AB BC CD BxyC', { kinds: { BC: { closure } } });
    for (const seed of SEEDS) {
      const match = map.match(map.drive('13', { everyS, noiseM: 3, seed }));
      expect(routeOf(match)).toBe('AB BC CD');
      expect(flagged(match, 'closedRoad')).toEqual(['BC']);
    }
  });

  const map = bypass(12, 'AB BC CD BxyC', { kinds: { BC: { closure: 'private' } } });

  test('is no short cut where no ping speaks for it', () => {
    expect(routeOf(map.match(map.pings('13', { everyS: 100 })))).toBe('AB BxyC CD');
  });

  test.each(['inverse-distance', 'nearest'])('is left out by %s', (model) => {
    expect(routeOf(map.match(map.pings('123', { everyS: 50 }), { model }))).toBe('AB BxyC CD');
  });
});

describe('a tunnel', () => {
  const tunnel = (rows) => bypass(rows, 'AB BC CD BxyC', { kinds: { BxyC: { tunnel: true } } });

  test.each([1, 5, 10])('explains a silence in pings %i s apart, though the street is shorter', (everyS) => {
    const map = tunnel(3);
    for (const seed of SEEDS) {
      const trace = keepPings(map.drive('1BxyC3', { everyS, noiseM: 3, seed }), (_, s) => s < 23 || s > 76);
      expect(routeOf(map.match(trace))).toBe('AB BxyC CD');
    }
  });

  test('does not explain the usual interval of a sparse tracker', () => {
    expect(routeOf(tunnel(3).match(tunnel(3).pings('13', { everyS: 90 })))).toBe('AB BC CD');
  });

  test.each([1, 5, 15])('is not taken by good pings %i s apart that lie nearer to it than to the street', (everyS) => {
    const map = bypass(1, 'AB BC CD BxyC', { kinds: { BC: { tunnel: true } } });
    for (const seed of SEEDS) {
      expect(routeOf(map.match(map.drive('13', { everyS, noiseM: 2, seed })))).toBe('AB BxyC CD');
    }
  });

  test('is taken when pings go on in it, and no street is near', () => {
    expect(routeOf(tunnel(10).match(tunnel(10).drive('1BxyC3', { everyS: 3, noiseM: 3 })))).toBe('AB BxyC CD');
  });

  test.each([
    [1, 6],
    [1, 15],
    [5, 4],
  ])('is kept when, with a ping every %i s, the first %i after it are far off', (everyS, bad) => {
    const map = sketch('A1----B====================C---------2D', 'AB BC CD', {
      cellM: 100,
      speedKmh: 80,
      kinds: { BC: { tunnel: true } },
    });
    const trace = keepPings(map.drive('12', { everyS, speedMps: 20, noiseM: 2 }), (_, s) => s < 25 || s >= 130);
    for (let i = 0; i < bad; i++) trace.lat[25 / everyS + i] += (0.002 * (bad - i)) / bad;
    const match = map.match(trace);
    expect(routeOf(match)).toBe('AB BC CD');
    expect(match.status).toBe('matched');
  });
});

test.each([5, 30])(
  'a ferry is part of the route, though its course is not its line, with a ping every %i s',
  (everyS) => {
    const strait = sketch(
      String.raw`
                          2           3

    A1--------B~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~C--------4D`,
      'AB BC CD',
      { cellM: 50, kinds: { BC: { highway: 'ferry', speedKmh: 15 } } },
    );
    const match = strait.match(strait.drive('1B23C4', { everyS, speedMps: 6, noiseM: 4, waitS: { B: 200 } }));
    expect(routeOf(match)).toBe('AB BC CD');
    expect(match.status).toBe('matched');
    expect(match.noiseM).toBeLessThan(12);
  },
);

describe('a restriction via a way', () => {
  const median = sketch(
    String.raw`
                                       G
                                       |
    F<-4-----------------3-------------E<----------y
                                       |           |
                                       |           |
    A--1-----------------2------------>B---------->x
                                       |
                                       5
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       |
                                       H`,
    'A>B B>E E>F B>x xy>E HB',
    { forbid: ['ABEF'] },
  );

  test('is kept where the pings leave a choice', () => {
    expect(routeOf(median.match(median.pings('1234', { times: [0, 20, 70, 90] })))).toBe('AB Bx xyE EF');
  });

  test.each([1, 3])('is flagged when pings %i s apart show it broken', (everyS) => {
    const match = median.match(median.drive('1BE4', { everyS, noiseM: 2 }));
    expect(routeOf(match)).toBe('AB BE EF');
    expect(flagged(match, 'forbiddenTurn')).toEqual(['EF']);
  });

  test('does not bind those who come another way', () => {
    const match = median.match(median.drive('5BE4', { everyS: 2 }));
    expect(routeOf(match)).toBe('HB BE EF');
    expect(flagged(match, 'forbiddenTurn')).toEqual([]);
  });
});

describe('against a one-way street', () => {
  test.each([
    [15, 1],
    [15, 5],
    [20, 15],
  ])('a cyclist is followed, %i m from the other carriageway, with a ping every %i s', (apartM, everyS) => {
    const map = bypass(apartM / 5, 'AB C>B CD Bxy>C', { profile: 'bicycle', speedKmh: 18 });
    for (const seed of SEEDS) {
      const ride = (marks) => map.match(map.drive(marks, { everyS, speedMps: 5, noiseM: 2, seed }));
      expect(flagged(ride('13'), 'wrongWay')).toEqual(['CB']);
      expect(routeOf(ride('1BxyC3'))).toBe('AB BxyC CD');
    }
  });

  test.each([
    [80, 30],
    [120, 45],
    [200, 60],
  ])('one sparse ping is believed when the lawful street is %i m away, with a ping every %i s', (apartM, everyS) => {
    const map = bypass(apartM / 5, 'AB C>B CD BxyC');
    for (const seed of SEEDS) {
      expect(flagged(map.match(map.pings('123', { everyS, noiseM: 3, seed })), 'wrongWay')).toEqual(['CB']);
    }
  });
});

describe('where the map lacks a road', () => {
  const map = (rows) =>
    sketch(`${' '.repeat(20)}x--y${'\n'.repeat(rows)}A1------------------B  C-----------------2D`, 'AB CD BxyC', {
      cellM: 50,
      kinds: { BxyC: { speedKmh: 30 } },
    });

  test.each([
    [300, 20],
    [300, 30],
    [600, 30],
    [800, 60],
  ])('no dash round a block of %i m is made up between pings %i s apart', (depthM, everyS) => {
    const gap = map(depthM / 50);
    for (const speedMps of [9, 11, 13]) {
      expect(routeOf(gap.match(gap.drive('12', { everyS, speedMps, noiseM: 3 })))).toBe('AB | CD');
    }
  });

  test('the way round is taken when the time allows it', () => {
    const trace = keepPings(map(6).drive('1BxyC2', { everyS: 30, speedMps: 8 }), (_, s) => s < 118 || s > 213);
    expect(routeOf(map(6).match(trace))).toBe('AB BxyC CD');
  });

  test.each([1, 3, 6])('a lap of a car park, with a ping every %i s, is not driven on the road beside it', (everyS) => {
    const park = sketch(
      String.raw`
                                    5       4

                                    2       3



      A-1---------------------------B---------------------------6-C`,
      'AB BC',
      { cellM: 9 },
    );
    for (const seed of SEEDS) {
      const match = park.match(park.drive('1B2345B6', { everyS, speedMps: 4, noiseM: 2, seed }));
      expect(Math.abs(match.lengthM - 504)).toBeLessThan(45);
      expect(statusesOf(match)).toMatch(/^m+[xo]+m+$/);
    }
  });
});
