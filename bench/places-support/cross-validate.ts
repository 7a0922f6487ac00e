// Cross-validation of `label`: each person is labelled with constants that were fitted without that person's fold.
import { diaryOf } from '../../src/places/labels/diary.ts';
import { findHomes } from '../../src/places/labels/homes.ts';
import { WINDOW_DEFAULTS, type WindowOptions } from '../../src/places/labels/options.ts';
import { logOdds, type Signs, WORK_WEIGHTS, workCandidates } from '../../src/places/labels/workplaces.ts';
import { type Labelled, type Person, scoreLabel } from './home-work.ts';

export const FOLDS = 10;
const HOME_SETTINGS: WindowOptions[] = [21, 35, 49].flatMap((homeWindowDays) =>
  [6, 8, 10, 12, 14].map((minNights) => ({ ...WINDOW_DEFAULTS, homeWindowDays, minNights })),
);
/** F1 is highest when a label is given from a probability of half that F1. */
const LEAST_PROBABILITY = 0.4;
const RIDGE = 0.3;

/** Gives the labels of all folds, and the weights of a fit on everybody. */
export function crossValidate(people: Person[]): { labels: Labelled[]; weights: Signs } {
  const diaries = people.map(({ visits }) => diaryOf(visits, WINDOW_DEFAULTS));
  const rowsOf = (i: number, places: string[], label: string): Labelled[] =>
    places.map((place_id) => ({ object_id: people[i].id, place_id, label }));
  const trials = HOME_SETTINGS.map((options) => {
    const homes = diaries.map((diary) => findHomes(diary, options));
    return { options, homes, rows: homes.map(({ spells }, i) => rowsOf(i, [...spells.keys()], 'home')) };
  });

  function fitOn(chosen: number[], trial = bestTrial(chosen)) {
    const candidates = diaries.map((diary, i) => workCandidates(diary, trial.homes[i], trial.options));
    const examples = chosen.flatMap((i) =>
      candidates[i].map(({ place, signs }) => ({ signs, isWork: people[i].truth.get(place) === 'work' })),
    );
    return { trial, candidates, weights: fitWeights(examples) };
  }
  function bestTrial(chosen: number[]) {
    const some = chosen.map((i) => people[i]);
    const scores = trials.map(({ rows }) => scoreLabel(some, rows.flat(), 'home').f1);
    return trials[scores.indexOf(Math.max(...scores))];
  }

  const everybody = [...people.keys()];
  const labels = Array.from({ length: FOLDS }, (_, fold) => {
    const { trial, candidates, weights } = fitOn(everybody.filter((i) => i % FOLDS !== fold));
    return everybody
      .filter((i) => i % FOLDS === fold)
      .flatMap((i) => {
        const jobs = candidates[i]
          .filter(({ place, signs }) => trial.homes[i].nightShifts.has(place) || logOdds(signs, weights) > 0)
          .map(({ place }) => place);
        return [...trial.rows[i], ...rowsOf(i, jobs, 'work')];
      });
  });
  const { homeWindowDays, minNights } = WINDOW_DEFAULTS;
  const shipped = trials.find(
    ({ options }) => options.homeWindowDays === homeWindowDays && options.minNights === minNights,
  );
  return { labels: labels.flat(), weights: fitOn(everybody, shipped).weights };
}

/** Logistic regression, by Newton's steps in one weight at a time. The base is moved so that 0 is the bar. */
function fitWeights(examples: { signs: Signs; isWork: boolean }[]): Signs {
  const names = Object.keys(WORK_WEIGHTS) as (keyof Signs)[];
  const weights = Object.fromEntries(names.map((name) => [name, 0])) as Signs;
  const odds = examples.map(() => 0);
  for (let round = 0; round < 500; round++) {
    for (const name of names) {
      const ridge = name === 'base' ? 0 : RIDGE;
      let [slope, curve] = [-ridge * weights[name], ridge];
      examples.forEach(({ signs, isWork }, i) => {
        const probability = 1 / (1 + Math.exp(-odds[i]));
        slope += (Number(isWork) - probability) * signs[name];
        curve += probability * (1 - probability) * signs[name] ** 2;
      });
      weights[name] += slope / curve;
      examples.forEach(({ signs }, i) => (odds[i] += (slope / curve) * signs[name]));
    }
  }
  return { ...weights, base: weights.base - Math.log(LEAST_PROBABILITY / (1 - LEAST_PROBABILITY)) };
}
