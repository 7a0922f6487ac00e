// Situations in which the drive itself is unusual, and the route must follow it.
import { describe, expect, test } from '@jest/globals';
import { routeOf, sketch, statusesOf } from '../../support/sketch.ts';

const SEEDS = Array.from({ length: 10 }, (_, i) => i + 1);

describe('turning round', () => {
  const street = sketch(
    String.raw`
                        E
                        |
                        |
                        |
                        |
    A--1------B---------C----2--------------D`,
    'AB BC CD CE',
    { cellM: 20 },
  );

  test.each([1, 5])('in the middle of a street is kept, with a ping every %i s', (everyS) => {
    for (const seed of SEEDS) {
      const match = street.match(street.drive('121', { everyS, noiseM: 3, seed, waitS: { 2: 5 } }));
      expect(routeOf(match)).toBe('AB BC CD DC CB BA');
      expect(statusesOf(match)).toMatch(/^m+$/);
      for (const { lengthM, whole } of match.edges.slice(2, 4)) {
        expect(Math.abs(lengthM - 100)).toBeLessThan(12);
        expect(whole).toBe(false);
      }
    }
  });

  test.each([1, 5])('at a dead end is kept, with a ping every %i s', (everyS) => {
    for (const seed of SEEDS) {
      const match = street.match(street.drive('1CEC2', { everyS, noiseM: 3, seed, waitS: { E: 5 } }));
      expect(routeOf(match)).toBe('AB BC CE EC CD');
      expect(Math.abs(match.lengthM - 640)).toBeLessThan(25);
    }
  });

  test('is seen from a single ping, when the time allows the visit', () => {
    expect(routeOf(street.match(street.pings('1BE2D', { everyS: 30 })))).toBe('AB BC CE EC CD');
  });
});

describe('away from the roads', () => {
  test('a trip that leaves the map has a part on each side', () => {
    const map = sketch(
      String.raw`
                  3       4

      A-1---------B       C---------2-D
                  |       |
                  E-------F`,
      'AB CD BE EF FC',
      { cellM: 100 },
    );
    const match = map.match(map.drive('1B34C2', { everyS: 5, noiseM: 3 }));
    expect(routeOf(match)).toBe('AB | CD');
    expect(statusesOf(match)).toMatch(/^m{20,23}x{20,}m{20,23}$/);
    expect(match).toMatchObject({ status: 'partial', parts: 2 });
    expect(match.geometry()).toHaveLength(2);
  });

  test.each([1, 5])('crossing a car park, with a ping every %i s, invents no detour', (everyS) => {
    const block = sketch(
      String.raw`
      A--1--------2---------B
                  :         |
                  :         |
                  :         |
                  :         |
                  :         |
                  :         |
                  :         |
      D--4--------3---------C`,
      'AB BC CD',
      { cellM: 20 },
    );
    for (const seed of SEEDS) {
      const match = block.match(block.drive('1234', { everyS, speedMps: 5, noiseM: 3, seed }));
      expect(routeOf(match)).toBe('AB | CD');
      expect(statusesOf(match)).toMatch(/^m+x+m+$/);
    }
  });
});

describe('long gaps', () => {
  const road = sketch(
    String.raw`
    A123B=======x
                 \
                  y========C456D`,
    'AB BxyC CD',
    { cellM: 100 },
  );

  test('a tunnel is bridged when the route fits the time', () => {
    const match = road.match(road.pings('123456', { times: [0, 5, 10, 140, 145, 150] }));
    expect(routeOf(match)).toBe('AB BxyC CD');
    expect(match.edges[1].leftAt - match.edges[1].enteredAt).toBeGreaterThan(110);
  });

  test('so is an hour of silence', () => {
    expect(routeOf(road.match(road.pings('123456', { times: [0, 5, 10, 3600, 3605, 3610] })))).toBe('AB BxyC CD');
  });

  test('a jump that no route fits starts a new part', () => {
    const match = road.match(road.pings('A123BC456D', { everyS: 5 }));
    expect(routeOf(match)).toBe('AB | CD');
    expect(statusesOf(match)).toBe('mmmmmmmmmm');
  });

  test('one ping a minute on a motorway is one part', () => {
    const motorway = sketch(
      String.raw`
      A1>-B---2C-D---3-E
                        \
                         F4--G--H-5---I--6J`,
      'A>B B>C C>D D>E E>F F>G G>H H>I I>J',
      { cellM: 280, speedKmh: 120 },
    );
    const match = motorway.match(motorway.pings('123456', { everyS: 60, noiseM: 8 }));
    expect(routeOf(match)).toBe('AB BC CD DE EF FG GH HI IJ');
    expect(statusesOf(match)).toBe('mmmmmm');
  });
});

describe('in a grid of streets', () => {
  const picture = String.raw`
    A---1---B---2---C-------D
    |       |       |       |
    |       |       |       |
    |       |       |       |
    E-------F-------G-------H
    |       |       |       |
    |       |       |       |
    |       |       |       |
    I-------J-------K---3---L`;
  const roads = 'AB BC CD EF FG GH IJ JK KL AE BF CG DH EI FJ GK HL';
  const grid = sketch(picture, roads, { cellM: 25 });

  test('the same drive sampled ten times as densely gives the same route', () => {
    for (const seed of SEEDS) {
      for (const everyS of [8, 0.8, 0.08]) {
        expect(routeOf(grid.match(grid.drive('1BFGK3', { everyS, noiseM: 5, seed })))).toBe('AB BF FG GK KL');
      }
    }
  });

  test.each([1, 8])('a round trip ends on its first edge, with a ping every %i s', (everyS) => {
    expect(routeOf(grid.match(grid.drive('1BFEA1', { everyS, noiseM: 4 })))).toBe('AB BF FE EA AB');
  });

  test.each([1, 4])('driving against a one-way street is followed and flagged, with a ping every %i s', (everyS) => {
    const oneWay = sketch(picture, roads.replace('FG', 'G>F'), { cellM: 25 });
    for (const seed of SEEDS) {
      const match = oneWay.match(oneWay.drive('1BFGK3', { everyS, noiseM: 4, seed }));
      expect(routeOf(match)).toBe('AB BF FG GK KL');
      expect(match.edges.map(({ wrongWay }) => wrongWay)).toEqual([false, false, true, false, false]);
    }
  });

  const restricted = sketch(picture, roads, { cellM: 25, forbid: ['BFG'] });

  test.each([1, 4])('a forbidden turn is followed and flagged, with a ping every %i s', (everyS) => {
    for (const seed of SEEDS) {
      const match = restricted.match(restricted.drive('1BFGK3', { everyS, noiseM: 4, seed }));
      expect(routeOf(match)).toBe('AB BF FG GK KL');
      expect(match.edges.map(({ forbiddenTurn }) => forbiddenTurn)).toEqual([false, false, true, false, false]);
    }
  });

  test('where the pings leave a choice, the law is kept', () => {
    const lawful = sketch(picture, roads, { cellM: 25, forbid: ['BCG', 'CDH', 'BFJ'] });
    expect(routeOf(lawful.match(lawful.pings('13', { everyS: 60 })))).toMatch(/^AB BF FG /);
    const other = sketch(picture, roads.replace('CG', 'G>C').replace('DH', 'H>D'), { cellM: 25, forbid: ['BFG'] });
    expect(routeOf(other.match(other.pings('13', { everyS: 60 })))).toBe('AB BF FJ JK KL');
  });
});

test.each([1, 3])('two laps of a roundabout are both kept, with a ping every %i s', (everyS) => {
  const roundabout = sketch(
    String.raw`
                            E
                          z   y

    A--1-----------------B     D-----------------2--F

                          w   x
                            C`,
    'AB Bw>C Cx>D Dy>E Ez>B DF',
    { cellM: 7 },
  );
  for (const seed of SEEDS) {
    const match = roundabout.match(
      roundabout.drive('1BwCxDyEzBwCxDyEzBwCxD2', { everyS, speedMps: 7, noiseM: 3, seed }),
    );
    expect(routeOf(match)).toBe('AB BwC CxD DyE EzB BwC CxD DyE EzB BwC CxD DF');
  }
});
