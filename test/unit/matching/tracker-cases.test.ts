// Trackers that are coarse, sparse, stale or badly timed.
import { describe, expect, test } from '@jest/globals';
import { routeOf, sketch, statusesOf } from '../../support/sketch.ts';

const SEEDS = [1, 2, 3, 4, 5];
const untimed = ({ lat, lon }) => ({ lat, lon });
const speedsOf = ({ edges }) => edges.map(({ lengthM, enteredAt, leftAt }) => lengthM / (leftAt - enteredAt));

const grid = sketch(
  String.raw`
  A-1---B-----C-----D
  |     |     |     |
  |     |     |     |
  E-----F-----G-----H
  |     |     |     |
  |     |     |     |
  I-----J-----K---2-L`,
  'AB BC CD EF FG GH IJ JK KL AE BF CG DH EI FJ GK HL',
  { cellM: 150 },
);
const DRIVE = '1BFGK2';
const ROUTE = 'AB BF FG GK KL';

describe('coarse positions', () => {
  test.each([
    [30, 1],
    [50, 5],
    [80, 8],
    [40, 30],
  ])('with %i m of noise and a ping every %i s are found to be so, and matched', (noiseM, everyS) => {
    let foundM = 0;
    for (const seed of SEEDS) {
      const match = grid.match(grid.drive(DRIVE, { everyS, noiseM, seed }));
      expect(routeOf(match)).toBe(ROUTE);
      expect(match).toMatchObject({ status: 'matched', clockTrusted: true });
      foundM += match.noiseM / SEEDS.length;
    }
    expect(foundM / noiseM).toBeGreaterThan(0.6);
    expect(foundM / noiseM).toBeLessThan(1.6);
  });

  test('are not made out of the corners of a good drive', () => {
    for (const everyS of [1, 20, 60]) {
      expect(grid.match(grid.drive('1BFGCDHL2', { everyS, noiseM: 4 })).noiseM).toBeLessThan(8);
    }
  });

  test.each([3, 4, 6])('are matched when there are only %i', (pings) => {
    const road = sketch('A-1--2--3--4--5--6-B', 'AB', { cellM: 100 });
    for (const seed of SEEDS) {
      const trace = road.pings('123456'.slice(0, pings), { everyS: 30, noiseM: 40, seed });
      for (const match of [road.match(trace), road.match(untimed(trace))]) {
        expect(statusesOf(match)).toBe('m'.repeat(pings));
        expect(routeOf(match)).toBe('AB');
      }
    }
  });

  test.each([
    [3, 5],
    [30, 5],
    [3, 30],
  ])('do not excuse leaving the map, with %i m of noise and a ping every %i s', (noiseM, everyS) => {
    const map = sketch(
      String.raw`
                     2             3



      A1-------------B             C-------------4D`,
      'AB CD',
      { cellM: 150 },
    );
    const match = map.match(map.drive('1B23C4', { everyS, noiseM }));
    expect(routeOf(match)).toBe('AB | CD');
    expect(statusesOf(match)).toMatch(/^[mo]+x{8,}[mo]+$/);
    expect(match.routeConfidence).toBeLessThan(0.7);
  });

  test('are not taken for a smooth drive beside the road', () => {
    const beside = sketch('1------------------2\nA------------------B', 'AB', { cellM: 60 });
    expect(beside.match(beside.drive('12', { everyS: 5, noiseM: 3 })).status).toBe('unmatched');
  });
});

describe('sparse pings', () => {
  const road = sketch(
    String.raw`
     5                                                    6
    A1-----------------B2---------------3C----------------4-D`,
    'AB BC CD',
    { cellM: 80 },
  );

  test.each(['1236', '5234'])('keep the step to an end that lies well beside the road: %s', (marks) => {
    const match = road.match(road.pings(marks, { everyS: 100 }));
    expect(routeOf(match)).toBe('AB BC CD');
    expect(statusesOf(match)).toBe('mmmm');
  });

  test.each([25, 30, 35])('add no spur for one of them %i m beside the road', (besideM) => {
    const rows = [
      `${' '.repeat(120)}E`,
      ...Array(19 - besideM / 5).fill(''),
      `${' '.repeat(120)}3`,
      ...Array(besideM / 5 - 3).fill(''),
    ];
    const map = sketch(
      [
        ...rows,
        `${' '.repeat(65)}2${' '.repeat(110)}4`,
        '',
        `A---------1${'-'.repeat(109)}B${'-'.repeat(109)}5---------C`,
      ].join('\n'),
      'AB BC BE',
      { cellM: 5 },
    );
    for (const seed of SEEDS) {
      const trace = map.pings('12345', { everyS: 25, noiseM: 2, seed });
      expect([trace, untimed(trace)].map((each) => routeOf(map.match(each)))).toEqual(['AB BC', 'AB BC']);
    }
  });

  test.each([
    ['4', 100],
    ['5', 200],
  ])('turn round at the ping in a side street (%s), not at its far end', (mark, intoM) => {
    const map = sketch(
      String.raw`
                                      E
                                      |
                                      |
                                      |
                                      |
                                      5
                                      |
                                      4
                                      |
      A-1---------------2-------------B-------------3---------------6-C`,
      'AB BC BE',
      { cellM: 50 },
    );
    for (const everyS of [60, 75]) {
      const match = map.match(map.pings(`12${mark}36`, { everyS, noiseM: 2 }));
      expect(routeOf(match)).toBe('AB BE EB BC');
      expect(Math.abs(match.lengthM - 3000 - 2 * intoM)).toBeLessThan(20);
    }
  });

  test('far apart on the only road make one part, or beyond 50 km two', () => {
    const far = (cellM) => sketch('     B\n\n\n\n\nA         C', 'AB BC', { cellM });
    for (const [cellM, route] of [
      [4000, /^AB BC$/],
      [6000, /^(AB|BA) \| (BC|CB)$/],
    ]) {
      const trace = far(cellM).pings('AC', { everyS: 4000 });
      for (const each of [trace, untimed(trace)]) expect(routeOf(far(cellM).match(each))).toMatch(route);
    }
  });
});

describe('a parked vehicle', () => {
  const blocks = sketch(
    String.raw`
                            I----J----K
                            |    |    |
                            |    |    |
                            |    |    |
                            F----G----H
                            |    |    |
                            |    |    |
                            |    |    |
    A-1---------------------B--2-C----D---------------------3-E`,
    'AB BC CD DE BF CG DH FG GH FI GJ HK IJ JK',
    { cellM: 12 },
  );

  test.each([
    [20, 15, 900],
    [15, 1, 200],
    [35, 5, 600],
    [20, 60, 1800],
  ])(
    'whose position wanders by %i m, every %i s for %i s, is not driven round the blocks',
    (wanderM, everyS, stayS) => {
      for (const seed of SEEDS) {
        const noiseM = (s) => (s > 30 && s < 30 + stayS ? wanderM : 3);
        const match = blocks.match(blocks.drive('123', { everyS, waitS: { 2: stayS }, noiseM, seed }));
        expect(routeOf(match)).toBe('AB BC CD DE');
        expect(match.status).toBe('matched');
      }
    },
  );

  test('adds no length at the start or the end of a trip', () => {
    for (const seed of SEEDS) {
      const noiseM = (s) => (s < 600 || s > 660 ? 20 : 3);
      const match = blocks.match(
        blocks.drive('13', { everyS: 10, speedMps: 10.8, waitS: { 1: 600, 3: 600 }, noiseM, seed }),
      );
      expect(Math.abs(match.lengthM - 648)).toBeLessThan(20);
    }
  });

  test('is told from one that circles the block', () => {
    const match = blocks.match(blocks.drive(`1B${'CGFB'.repeat(6)}3`, { everyS: 2, speedMps: 6, noiseM: 3 }));
    expect(routeOf(match)).toBe(`AB ${'BC CG GF FB '.repeat(6)}BC CD DE`);
  });
});

describe('times', () => {
  test.each([3, 5, 15, 40])('that are row numbers, for pings %i s apart, do not cost the route', (everyS) => {
    const trace = grid.drive(DRIVE, { everyS, speedMps: 12, noiseM: 5 });
    const match = grid.match({ ...trace, time: trace.time.map((_, row) => row) });
    expect(routeOf(match)).toBe(ROUTE);
    if (everyS < 15) return;
    expect(match.clockTrusted).toBe(false);
    expect(match.edges.flatMap(({ enteredAt, leftAt }) => [enteredAt, leftAt])).toEqual(Array(10).fill(null));
  });

  test('that are wrong only for a batch of pings leave the clock trusted', () => {
    const trace = grid.drive(DRIVE, { everyS: 10, noiseM: 5 });
    const match = grid.match({
      ...trace,
      time: trace.time.map((s, i) => (i > 10 && i < 18 ? trace.time[18] - 18 + i : s)),
    });
    expect(routeOf(match)).toBe(ROUTE);
    expect(match.clockTrusted).toBe(true);
  });

  test('rounded to the minute are trusted, and give the true speed', () => {
    const trace = grid.drive(DRIVE, { everyS: 10 });
    const match = grid.match({ ...trace, time: trace.time.map((s) => s - (s % 60)) });
    expect(match.clockTrusted).toBe(true);
    for (const speedMps of speedsOf(match)) expect(speedMps).toBeCloseTo(10, 0);
  });

  test.each([
    [1, 60],
    [5, 30],
    [2, 10],
  ])('of pings every %i s that are renewed every %i s give the true speed', (everyS, renewS) => {
    const trace = grid.drive(DRIVE, { everyS });
    const held = (values) => values.map((_, i) => values[i - (i % (renewS / everyS))]);
    const match = grid.match({ time: trace.time, lat: held(trace.lat), lon: held(trace.lon) });
    expect(routeOf(match)).toBe(ROUTE);
    expect(match).toMatchObject({ matchedPoints: trace.lat.length, clockTrusted: true });
    for (const speedMps of speedsOf(match)) expect(speedMps).toBeCloseTo(10, 0);
  });
});

describe('a walker', () => {
  test.each([
    ['2', 25],
    ['4', 40],
  ])('who goes up a path to %s, %i m, and back is followed', (mark, upM) => {
    const park = sketch(
      ['E', '', '', '', '4', '', '', '2', '', '', '', ''].map((row) => ' '.repeat(30) + row).join('\n') +
        `\nA-1${'-'.repeat(27)}B${'-'.repeat(27)}3-C`,
      'AB BC BE',
      { cellM: 5, profile: 'foot', speedKmh: 5 },
    );
    for (const seed of SEEDS) {
      const walk = (marks, noiseM) =>
        park.match(park.drive(marks, { everyS: 1 + (seed % 3), speedMps: 1.4, noiseM, seed }));
      const match = walk(`1B${mark}B3`, 1);
      expect(routeOf(match)).toBe('AB BE EB BC');
      expect(Math.abs(match.lengthM - 280 - 2 * upM)).toBeLessThan(20);
      for (const noiseM of [1, 6]) expect(routeOf(walk('13', noiseM))).toBe('AB BC');
    }
  });

  test.each([
    [3.5, 2],
    [8, 1],
    [14, 10],
    [25, 30],
  ])('who goes on at %d m/s, with a ping every %i s, stays on the streets', (speedMps, everyS) => {
    const street = sketch('A1-B-2-----C---------D---------3E', 'AB BC CD DE', {
      cellM: 100,
      profile: 'foot',
      speedKmh: 5,
    });
    const [walk, ride] = [
      street.drive('12', { everyS, speedMps: 1.4, noiseM: 3 }),
      street.drive('23', { everyS, speedMps, noiseM: 3 }),
    ];
    const time = [...walk.time, ...ride.time.map((s) => s + 300)];
    const match = street.match({ time, lat: [...walk.lat, ...ride.lat], lon: [...walk.lon, ...ride.lon] });
    expect(routeOf(match)).toBe('AB BC CD DE');
    expect(match).toMatchObject({ status: 'matched', clockTrusted: true });
  });
});
