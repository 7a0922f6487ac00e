import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readHomeWork, scoreLabel } from '../../../bench/places-support/home-work.ts';
import { diaryOf } from '../../../src/places/labels/diary.ts';
import { WINDOW_DEFAULTS } from '../../../src/places/labels/options.ts';
import { slidingSums } from '../../../src/places/labels/sliding.ts';
import { labelByWindows } from '../../../src/places/labels/windows.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';

const MONDAY_S = Date.UTC(2026, 0, 5) / 1000;
const dayOf = (localS) => Math.floor((localS - MONDAY_S) / 86_400);
const isWeekday = (day) => day % 7 < 5;

/** `plan` gives each day's stays as [place, from hour, to hour]; an hour past 24 lies in the next day. */
function live(days, plan) {
  const at = (day, hour) => MONDAY_S + (24 * day + hour) * 3600;
  return Array.from({ length: days }, (_, day) =>
    plan(day).map(([place, from, to]) => ({ place, fromS: at(day, from), toS: at(day, to) })),
  ).flat();
}

const commute = (day, home = 'flat', work = 'office') =>
  isWeekday(day)
    ? [
        [work, 9, 17],
        [home, 18, 32],
      ]
    : [[home, 9, 32]];

/** The periods as `place label firstDay-lastDay`. */
function labelsOf(visits, options = {}) {
  return labelByWindows(visits, { ...WINDOW_DEFAULTS, ...options })
    .map(
      ({ place, label, first, last }) => `${place} ${label} ${dayOf(visits[first].fromS)}-${dayOf(visits[last].toS)}`,
    )
    .sort();
}
const withoutDays = (visits, options) => labelsOf(visits, options).map((line) => line.replace(/ \S+$/, ''));

test('three days are enough for a commuter', () => {
  expect(labelsOf(live(3, commute))).toEqual(['flat home 0-3', 'office work 0-2']);
});

test('follows a move and a new job to the day', () => {
  const visits = live(140, (day) => commute(day, day < 56 ? 'flat' : 'house', day < 84 ? 'office' : 'shop'));
  expect(labelsOf(visits)).toEqual(['flat home 0-56', 'house home 56-140', 'office work 0-81', 'shop work 84-137']);
});

test('an old home that is still visited becomes frequented', () => {
  const visits = live(112, (day) =>
    day > 60 && day % 7 === 6
      ? [
          ['flat', 12, 15],
          ['house', 16, 32],
        ]
      : commute(day, day < 56 ? 'flat' : 'house'),
  );
  expect(labelsOf(visits).filter((line) => line.startsWith('flat'))).toEqual([
    'flat frequented 62-111',
    'flat home 0-56',
  ]);
});

test('a fortnight away is no home, and every weekend away is a second one', () => {
  const holiday = live(84, (day) => (day >= 35 && day < 49 ? [['hotel', 9, 32]] : commute(day)));
  expect(withoutDays(holiday)).toEqual(['flat home', 'hotel frequented', 'office work']);
  const weekends = live(84, (day) => commute(day, isWeekday(day) ? 'flat' : 'cottage'));
  expect(withoutDays(weekends)).toEqual(['cottage home', 'flat home', 'office work']);
});

test.each([
  [22, 30],
  [19, 31],
])('a night worker (%i to %i) sleeps at home by day', (from, to) => {
  const visits = live(56, (day) =>
    isWeekday(day)
      ? [
          ['flat', 7.5, from - 0.5],
          ['plant', from, to],
        ]
      : [['flat', 7.5, 31.4]],
  );
  expect(withoutDays(visits)).toEqual(['flat home', 'plant work']);
});

test('a person with one place has a home and no work', () => {
  expect(labelsOf(live(1, () => [['flat', 0, 24 * 30]]))).toEqual(['flat home 0-30']);
});

test('a daily errand is no job', () => {
  const visits = live(84, () => [
    ['market', 10, 11.5],
    ['flat', 12, 33.5],
  ]);
  expect(withoutDays(visits)).toEqual(['flat home', 'market frequented']);
});

test('short hours make a job, and a second place needs more days than the first', () => {
  const visits = live(112, (day) => {
    const place = day % 14 === 4 ? 'club' : 'school';
    return isWeekday(day)
      ? [
          [place, 9, 11.5],
          ['flat', 12, 32],
        ]
      : [['flat', 9, 32]];
  });
  expect(withoutDays(visits)).toEqual(['club frequented', 'flat home', 'school work']);
});

test('a day job with a night shift every week is still one', () => {
  const visits = live(112, (day) =>
    day % 7 === 4
      ? [
          ['flat', 9, 19],
          ['office', 20, 31],
        ]
      : commute(day),
  );
  expect(withoutDays(visits)).toEqual(['flat home', 'office work']);
});

test('a logger that is off at night still shows the home', () => {
  const visits = live(28, () => [
    ['flat', 7.9, 8],
    ['office', 9, 18],
    ['flat', 19.5, 19.6],
  ]);
  expect(withoutDays(visits)).toEqual(['flat home', 'office work']);
});

test('a phone seen only at the office gets no home', () => {
  expect(withoutDays(live(28, (day) => (isWeekday(day) ? [['office', 9, 17]] : [])))).toEqual(['office work']);
});

test('work counts on working days only', () => {
  const visits = live(56, (day) => commute(isWeekday(day) ? 6 : 0));
  expect(withoutDays(visits)).toEqual(['flat home', 'office frequented']);
  expect(withoutDays(visits, { workdays: [6, 7] })).toEqual(['flat home', 'office work']);
});

test('no visits give no labels', () => expect(labelsOf([])).toEqual([]));

const anyVisits = fc
  .array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(12), fc.nat(40)), { maxLength: 60, size: 'max' })
  .map((steps) => {
    let hour = 0;
    return live(1, () => steps.map(([place, gap, hours]) => [place, (hour += gap), (hour += hours)]));
  });

test('the diary agrees with a count hour by hour', () => {
  fc.assert(
    fc.property(anyVisits, (visits) => {
      const plain = {};
      for (const { place, fromS, toS } of visits) {
        for (let atS = fromS; atS < toS; atS += 3600) {
          const clock = new Date(atS * 1000);
          const hour = clock.getUTCHours();
          const sums = (plain[`${Math.floor(atS / 86_400)} ${place}`] ??= [0, 0, 0]);
          sums[0]++;
          if (hour >= 22 || hour < 6) sums[1]++;
          if (hour >= 9 && hour < 17 && clock.getUTCDay() % 6 !== 0) sums[2]++;
        }
      }
      const found = diaryOf(visits, { ...WINDOW_DEFAULTS, nightHours: [22, 6] }).flatMap(({ number, places }) =>
        [...places].map(([place, { allH, nightH, officeH }]) => [`${number} ${place}`, [allH, nightH, officeH]]),
      );
      expect(Object.fromEntries(found.filter(([, [allH]]) => allH > 0))).toEqual(plain);
    }),
    { seed: 3, numRuns: 50 },
  );
});

test('sliding sums agree with summing each window', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(5), { maxLength: 30 }), fc.nat(8), (scores, reach) => {
      const sums = Array.from(
        slidingSums(
          scores.map((score) => new Map([['a', score]])),
          reach,
        ),
        ([, sum]) => sum.get('a') ?? 0,
      );
      expect(sums).toEqual(
        scores.map((_, i) => scores.slice(Math.max(0, i - reach), i + reach + 1).reduce((a, b) => a + b)),
      );
    }),
    { seed: 4 },
  );
});

test('every visit begins in exactly one period of its place', () => {
  fc.assert(
    fc.property(anyVisits, (visits) => {
      const periods = labelByWindows(visits, {
        ...WINDOW_DEFAULTS,
        homeWindowDays: 4,
        workWindowDays: 4,
        minWorkdays: 1,
      });
      for (const { place, fromS } of visits) {
        const holds = (period) =>
          period.place === place && visits[period.first].fromS <= fromS && fromS <= visits[period.last].toS;
        expect(periods.filter(holds)).toHaveLength(1);
      }
    }),
    { seed: 5, numRuns: 100 },
  );
});

testOnSharedData('keeps its accuracy on the home-work set', () => {
  const people = readHomeWork(sharedData('home-work/visits.csv.gz'));
  const rows = people.flatMap(({ id, visits }) =>
    labelByWindows(visits, WINDOW_DEFAULTS).map(({ place, label }) => ({ object_id: id, place_id: place, label })),
  );
  const everyOther = people.filter((_, i) => i % 2 === 1);
  expect(scoreLabel(everyOther, rows, 'home').f1).toBeGreaterThanOrEqual(92);
  expect(scoreLabel(people, rows, 'home').precision).toBeGreaterThanOrEqual(90);
  expect(scoreLabel(people, rows, 'work').f1).toBeGreaterThanOrEqual(81);
});
