import { createPredictor, type PredictingRule, type PredictOptions, type StateAt } from '../../src/mining/predict.ts';
import { defineUdf } from '../../src/pipe/udf.ts';

/** A group is this many steps to predict, with the states from a window before them. No window is longer. */
export const STEPS_A_GROUP = 256;

/** A row for each step from `firstStep` to `lastStep` and each site whose state is known when it is predicted. */
export default defineUdf({
  name: 'predict',
  inputs: { states: { site_id: 'string', step: 'bigint', state: 'string' } },
  outputs: {
    predictions: {
      site_id: 'string',
      step: 'bigint',
      previous: 'string',
      predicted: 'string',
      actual: 'string',
      confidence: 'double',
      rule_rank: 'int',
    },
  },
  start(options: PredictOptions & { firstStep: number; lastStep: number }, readFile) {
    const rules: PredictingRule[] = JSON.parse(new TextDecoder().decode(readFile('rules')));
    const predict = createPredictor(rules, options);

    return ({ states }, group) => {
      const stepsOfSite = new Map<string, Map<number, string>>();
      states.site_id.forEach((siteId, i) => {
        if (!stepsOfSite.has(siteId!)) stepsOfSite.set(siteId!, new Map());
        stepsOfSite.get(siteId!)!.set(states.step[i], states.state[i]!);
      });
      const stateAt: StateAt = (siteId, step) => stepsOfSite.get(siteId)?.get(step);
      const isWanted = (step: number): boolean =>
        step >= options.firstStep && step <= options.lastStep && Math.floor(step / STEPS_A_GROUP) === Number(group);

      const rows = [...stepsOfSite].flatMap(([siteId, steps]) =>
        [...steps]
          .map(([step, previous]) => ({ siteId, step: step + options.aheadSteps, previous }))
          .filter(({ step }) => isWanted(step)),
      );
      const answers = rows.map(({ siteId, step }) => predict(siteId, step, stateAt));
      return {
        predictions: {
          site_id: rows.map(({ siteId }) => siteId),
          step: rows.map(({ step }) => step),
          previous: rows.map(({ previous }) => previous),
          predicted: answers.map(({ state }) => state),
          actual: rows.map(({ siteId, step }) => stateAt(siteId, step) ?? null),
          confidence: answers.map(({ rule }) => rule?.confidence ?? null),
          rule_rank: answers.map(({ rule }) => rule?.rank ?? null),
        },
      };
    };
  },
});
