// Situations in which the pings mislead, and the route must not follow them.
import { describe, expect, test } from '@jest/globals';
import { routeOf, sketch, statusesOf } from '../../support/sketch.ts';

const SEEDS = Array.from({ length: 20 }, (_, i) => i + 1);

describe('a vehicle that stands', () => {
  const town = sketch(
    String.raw`
                      E-------F
                      |       |
                      |       |
                      |       |
                      |       |
    A---1-------------B---2---C-------------3---D
                      |
                      |
                      |
                      G`,
    'AB BC CD BE EF FC BG',
  );

  test.each([1, 5, 15])('for minutes, with a ping every %i s, adds no loop, turn or length', (everyS) => {
    for (const seed of SEEDS) {
      const match = town.match(town.drive('123', { everyS, waitS: { 2: 300 }, noiseM: 6, seed }));
      expect(routeOf(match)).toBe('AB BC CD');
      expect(Math.abs(match.lengthM - 360)).toBeLessThan(25);
      const { enteredAt, leftAt } = match.edges[1];
      expect(leftAt - enteredAt).toBeGreaterThan(295);
      expect(match.status).toBe('matched');
    }
  });

  test('right on a junction enters none of its side streets', () => {
    for (const seed of SEEDS) {
      expect(routeOf(town.match(town.drive('1B3', { waitS: { B: 300 }, noiseM: 6, seed })))).toBe('AB BC CD');
    }
  });

  test('never moves backwards', () => {
    const { points } = town.match(town.drive('123', { waitS: { 2: 120 }, noiseM: 6 }));
    const offsets = points.filter(({ edgeId }) => edgeId === 'BC').map(({ offsetM }) => offsetM);
    expect(offsets.length).toBeGreaterThan(120);
    expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
  });

  test.each([
    ['identical positions', town.pings('1222222223', { everyS: 15 })],
    ['repeated timestamps', town.pings('1B2C3', { times: [0, 15, 15, 15, 40] })],
    ['one timestamp for all', town.pings('1B2C3', { everyS: 0 })],
    ['both', town.pings('11222333', { times: [0, 0, 20, 20, 20, 40, 40, 40] })],
  ])('or reports %s causes no break and no NaN', (_, trace) => {
    const match = town.match(trace);
    expect(routeOf(match)).toBe('AB BC CD');
    expect(statusesOf(match)).toMatch(/^m+$/);
    const values = [match, ...match.points, ...match.edges].flatMap(Object.values);
    expect(values.filter((value) => typeof value === 'number' && !Number.isFinite(value))).toEqual([]);
  });
});

describe('noise', () => {
  test('onto the opposite carriageway does not move the route', () => {
    const road = sketch(
      String.raw`
      H<--------G<---3----4----5<---F<--------E
                |                   |
      A-1----2->B------------------>C-6----7->D`,
      'A>B B>C C>D E>F F>G G>H BG CF',
    );
    const match = road.match(road.pings('1234567'));
    expect(routeOf(match)).toBe('AB BC CD');
    expect(match.edges.some(({ wrongWay }) => wrongWay)).toBe(false);
  });

  test('that puts the start on the opposite carriageway does not keep the route there', () => {
    const motorway = sketch(
      `D-1${'-'.repeat(60)}2${'-'.repeat(538)}C\n\n\nA${'-'.repeat(64)}3${'-'.repeat(530)}4-----B`,
      'A>B C>D',
      { cellM: 5 },
    );
    const trace = motorway.drive('1234', { speedMps: 25 });
    expect(motorway.match(trace).edges.at(-1)).toMatchObject({ edgeId: 'AB', wrongWay: false });
  });

  test('onto a parallel service road does not move the route', () => {
    const road = sketch(
      String.raw`
                          E---------------------4---------5---------------------F
                          |
                          |           3                             6
      A-1---------2-------B-----------------------------------------------------C-7---------8-D`,
      'AB BC CD BE EF FC',
      { cellM: 5 },
    );
    expect(routeOf(road.match(road.pings('12345678')))).toBe('AB BC CD');
  });

  test.each([
    ['a side street', 'AB BC BD DE'],
    ['a dead end', 'AB BC BD'],
  ])('into the mouth of %s adds no spur', (_, roads) => {
    const road = sketch(
      String.raw`
                     D---------E
                     |
                     3
                     |
      A--1-----2-----B-----4-----5--C`,
      roads,
    );
    for (const everyS of [5, 30]) expect(routeOf(road.match(road.pings('12345', { everyS })))).toBe('AB BC');
  });

  test('of 25 m is learnt, and the pings stay matched', () => {
    const road = sketch('A1---B---C---2D', 'AB BC CD', { cellM: 200 });
    for (const seed of SEEDS) {
      const match = road.match(road.drive('12', { everyS: 10, noiseM: 25, seed }));
      expect(routeOf(match)).toBe('AB BC CD');
      expect(match.matchedPoints / match.points.length).toBeGreaterThan(0.8);
    }
  });
});

describe('one ping far off', () => {
  const town = sketch(
    String.raw`
    E-------7-------F-------8-------G-------9-------H
    |               |               |               |
    |               |               |               |       0
    |               |               |               |
    |               |               |               |
    |               |               |               |
    |               |               |               |
    A-----------1---B-2---3---4---5-C---6-----------D`,
    'AB BC CD EF FG GH AE BF CG DH',
    { cellM: 20 },
  );
  const clean = town.match(town.pings('123456', { everyS: 8 }));

  test.each([
    ['in the middle, on another road', '1238456', [0, 8, 16, 20, 24, 32, 40], 'mmmommm'],
    ['in the middle, on no road', '1230456', [0, 8, 16, 20, 24, 32, 40], 'mmmommm'],
    ['as the first', '9123456', [-4, 0, 8, 16, 24, 32, 40], 'ommmmmm'],
    ['as the first, on no road', '0123456', [-4, 0, 8, 16, 24, 32, 40], 'ommmmmm'],
    ['as the second', '1923456', [0, 4, 8, 16, 24, 32, 40], 'mommmmm'],
    ['as the last but one', '1234576', [0, 8, 16, 24, 32, 36, 40], 'mmmmmom'],
    ['as the last', '1234567', [0, 8, 16, 24, 32, 40, 44], 'mmmmmmo'],
  ])('%s is an outlier, and the route is as without it', (_, marks, times, statuses) => {
    const match = town.match(town.pings(marks, { times }));
    expect(statusesOf(match)).toBe(statuses);
    expect(match.edges).toEqual(clean.edges.map((edge) => ({ ...edge, confidence: expect.any(Number) })));
    expect(match.status).toBe('matched');
  });
});

describe('roads that are close but do not join', () => {
  test('an entry ramp next to an exit ramp is no short cut', () => {
    const junction = sketch(
      String.raw`
      A>-1-------2-------B>--------C>----------D
                          \       /
                           3     /
                            x   y
                            |  4|
                            |  5|
                            |   |
                            6   |
                            |   |
      G---8-----7-----------E---F-------H`,
      'A>B B>C C>D Bx>E Fy>C GE EF FH',
      { cellM: 5 },
    );
    expect(routeOf(junction.match(junction.pings('12345678', { everyS: 3 })))).toBe('AB BxE EG');
  });

  test('a bridge is not joined to the road beneath it', () => {
    const bridge = sketch(
      String.raw`
                    C
                    |
                    3
      A--1-----2----|----5-----6--B
                    4
                    |
                    D`,
      'AB CD',
    );
    const match = bridge.match(bridge.pings('123456', { everyS: 3 }));
    expect(routeOf(match)).toBe('AB');
    expect(statusesOf(match)).toBe('mmmmmm');
  });
});

test('a trip that starts and ends just by junctions gets no extra edge', () => {
  const street = sketch(
    String.raw`
                        E                                       F
                        |                                       |
                        |                                       |
                        |                                       |
                        |                                       |
                        6                                       7
    A------------------1B---------2---------3---------4---------C5------------------D`,
    'AB BC CD BE CF',
    { cellM: 5 },
  );
  for (const marks of ['12345', 'B234C', '62347']) expect(routeOf(street.match(street.pings(marks)))).toBe('BC');
});
