// `predict --method counts`, slowly: every question goes through all earlier cases.
const STEP_S = 1800;

function stateOf({ used, free, state }, threshold) {
  if (state) return state;
  if (free !== null && free < threshold && (used === null || free <= used)) return 'full';
  return used !== null && used < threshold ? 'empty' : 'normal';
}

/** `readings` have `site`, `step` (half hours from 1970, UTC), and `used` and `free` or a `state`; one a step. */
export function plainForecast(readings, { firstStep, lastStep, ahead, threshold = 3 }) {
  const byKey = new Map(readings.map((one) => [`${one.site} ${one.step}`, one]));
  const cases = readings.map((now) => {
    const later = byKey.get(`${now.site} ${now.step + ahead}`);
    const weekend = new Date(now.step * STEP_S * 1000).getUTCDay() % 6 === 0;
    const [previous, actual] = [stateOf(now, threshold), later && stateOf(later, threshold)];
    return { site: now.site, step: now.step + ahead, slot: now.step % 48, weekend, now, later, previous, actual };
  });
  const past = cases.filter(({ step, later }) => later && step <= firstStep - ahead);
  const names = new Set(past.filter(({ now }) => now.state).flatMap(({ previous, actual }) => [previous, actual]));

  function chance(asked, isTrial, isHit) {
    const trials = past.filter(isTrial);
    const near = (one, reach) => {
      const apart = Math.min(Math.abs(one.slot - asked.slot), 48 - Math.abs(one.slot - asked.slot));
      return one.weekend === asked.weekend ? Math.max(0, 1 - apart / (reach + 1)) : 0;
    };
    const share = (weightOf, prior) =>
      trials.reduce((sum, one) => sum + weightOf(one) * isHit(one), 20 * prior) /
      trials.reduce((sum, one) => sum + weightOf(one), 20);
    const system = trials.filter(isHit).length / (trials.length || 1);
    if (system === 0 || system === 1) return system;
    const odds = (p) => p / (1 - p);
    const isOwn = (one) => Number(one.site === asked.site);
    const both = (odds(share(isOwn, system)) * odds(share((one) => near(one, 1), system))) / odds(system);
    return share((one) => isOwn(one) * near(one, 2), both / (1 + both));
  }

  /** The least change of a count that takes the site into or out of a state, with the other count making up for it. */
  function ofCount(asked, state, count, other) {
    const { now } = asked;
    const sign = asked.previous === state ? 1 : -1;
    const after = (size) => ({
      [count]: now[count] + sign * size,
      [other]: now[other] === null ? null : now[other] - sign * size,
    });
    let size = 1;
    while ((stateOf(after(size), threshold) === state) === (sign === 1)) size++;
    const isHit = (one) => sign * (one.later[count] - one.now[count]) >= size;
    const hasRoom = (one) => (one.now[sign === 1 ? other : count] ?? Infinity) >= size;
    const isKnown = (one) => [one.now, one.later].every((reading) => !reading.state && reading[count] !== null);
    const p = chance(asked, (one) => isKnown(one) && (hasRoom(one) || isHit(one)), isHit);
    return [[state, sign === 1 ? 1 - p : p]];
  }

  const forecasts = cases
    .filter(({ step }) => step >= firstStep && step <= lastStep)
    .map((asked) => {
      const { now, previous } = asked;
      const isAlike = (one) => one.now.state === previous;
      const chances = now.state
        ? [...names]
            .filter((name) => name !== previous)
            .map((name) => [name, chance(asked, isAlike, (one) => one.actual === name)])
        : [
            ['empty', 'used', 'free'],
            ['full', 'free', 'used'],
          ].flatMap((side) => (now[side[1]] === null ? [] : ofCount(asked, ...side)));
      const total = chances.reduce((sum, [, p]) => sum + p, 0);
      const all = [...chances, [now.state ?? 'normal', Math.max(0, 1 - total)]];
      return { ...asked, probabilities: Object.fromEntries(all.map(([state, p]) => [state, p / Math.max(1, total)])) };
    });
  return { forecasts, past };
}
