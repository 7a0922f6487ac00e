import { expect, test } from '@jest/globals';
import { settingsOf, sweepParameters } from '../../../jobs/match/sweep/settings.ts';

const settings = (flags) => settingsOf(sweepParameters.parse(flags));

test('the published grid is 36 settings of inverse-distance on the join plan', () => {
  const grid = settings({ alpha: '4,7,10', tau: '100,200', theta: '4,10', gamma: '300,500,0.8km' });
  expect(grid).toHaveLength(36);
  expect(grid.at(-1)).toEqual({
    model: 'inverse-distance',
    plan: 'join',
    alpha: 10,
    tau: 200,
    theta: 10,
    gamma: 800,
    beta: 10,
    margin: null,
  });
});

test('nearest has one α, and hmm keeps open what was not given', () => {
  expect(settings({ model: 'nearest,hmm', alpha: '4,7' }).map((s) => [s.model, s.plan, s.alpha, s.tau])).toEqual([
    ['nearest', 'join', 1, 100],
    ['hmm', 'auto', 4, null],
    ['hmm', 'auto', 7, null],
  ]);
});

test('margins mean tiles', () => {
  expect(settings({ margin: '0,500' }).map((s) => [s.plan, s.margin])).toEqual([
    ['tiles', 0],
    ['tiles', 500],
  ]);
  expect(() => settings({ margin: '0', plan: 'join' })).toThrow('--margin belongs to --plan tiles');
  expect(() => settings({ model: 'nearest,hmm', plan: 'join' })).toThrow('--plan join cannot follow');
});
