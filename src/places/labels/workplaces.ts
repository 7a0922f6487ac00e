import type { Day, Presence } from './diary.ts';
import type { Homes } from './homes.ts';
import { WINDOW_DEFAULTS, type WindowOptions } from './options.ts';
import { addDay, type DaysByPlace, runsOf, type Scores, slidingSums } from './sliding.ts';

/** A short stay is an errand when the person was seen elsewhere for long; else it may be all that was seen of a day's work. */
const ERRAND = { maxH: 2, elsewhereH: 4 };

/** What speaks for or against a place. All but `base` are logarithms. */
export type Signs = Record<'base' | 'days' | 'rank' | 'nights' | 'time', number>;

/** A logistic regression on the home-work set. `make bench ONLY=labels` fits it, and cross-validates the fit. */
export const WORK_WEIGHTS: Signs = { base: -0.55, days: 1.76, rank: -1.92, nights: -0.91, time: 0.75 };

export interface Candidate {
  place: string;
  /** The runs of days on which it would be a workplace. */
  spells: number[][];
  signs: Signs;
}

/** For each workplace, the runs of days on which it is one. */
export function findWorkplaces(diary: readonly Day[], homes: Homes, options: WindowOptions): Map<string, number[][]> {
  const chosen = workCandidates(diary, homes, options).filter(
    ({ place, signs }) => homes.nightShifts.has(place) || logOdds(signs, WORK_WEIGHTS) > 0,
  );
  return new Map(chosen.map(({ place, spells }) => [place, spells]));
}

export function logOdds(signs: Signs, weights: Signs): number {
  return (Object.keys(weights) as (keyof Signs)[]).reduce((sum, sign) => sum + weights[sign] * signs[sign], 0);
}

/** The places with enough days of work in one window. */
export function workCandidates(diary: readonly Day[], homes: Homes, options: WindowOptions): Candidate[] {
  const worked = diary.map((day) => workOf(day, homes));
  for (const [place, days] of homes.nightShifts) for (const index of days) worked[index].set(place, 1);

  const workdays = diary.filter(({ isWorkday }) => isWorkday).length;
  const needed = Math.min(options.minWorkdays, Math.max(2, workdays / 3));
  const days: DaysByPlace = new Map();
  const mostDays: Scores = new Map();
  for (const [index, sums] of slidingSums(worked, Math.floor(options.workWindowDays / 2))) {
    for (const place of worked[index].keys()) {
      if (sums.get(place)! < needed) continue;
      addDay(days, place, index);
      mostDays.set(place, Math.max(mostDays.get(place) ?? 0, sums.get(place)!));
    }
  }

  const [allH, nightH, officeH] = (['allH', 'nightH', 'officeH'] as const).map((field) => totals(diary, field));
  const rivalsH = [...officeH].flatMap(([place, hours]) => (homes.spells.has(place) ? [] : hours));
  const longestH = [...allH.values()].reduce((most, hours) => Math.max(most, hours), 0);
  return [...days].map(([place, indices]) => ({
    place,
    spells: runsOf(indices, options.workWindowDays),
    signs: {
      base: 1,
      days: Math.log((mostDays.get(place)! * WINDOW_DEFAULTS.minWorkdays) / needed),
      rank: Math.log1p(rivalsH.filter((hours) => hours > officeH.get(place)!).length),
      nights: Math.log1p((100 * nightH.get(place)!) / allH.get(place)!),
      time: Math.log(allH.get(place)! / longestH),
    },
  }));
}

function totals(diary: readonly Day[], field: keyof Presence): Scores {
  const sums: Scores = new Map();
  for (const { places } of diary) {
    for (const [place, presence] of places) sums.set(place, (sums.get(place) ?? 0) + presence[field]);
  }
  return sums;
}

/** The places that may have been worked at. Mornings and evenings count half; a stay that is largely night counts nothing. */
function workOf({ isWorkday, places }: Day, homes: Homes): Scores {
  const scores: Scores = new Map();
  const seenH = [...places.values()].reduce((sum, { officeH }) => sum + officeH, 0);
  for (const [place, { allH, nightH, officeH }] of isWorkday ? places : []) {
    const workH = officeH + (allH - officeH - nightH) / 2;
    const isErrand = workH < ERRAND.maxH && seenH - officeH >= ERRAND.elsewhereH;
    if (workH > 0 && nightH <= Math.max(1, officeH / 2) && !isErrand && !homes.spells.has(place)) scores.set(place, 1);
  }
  return scores;
}
