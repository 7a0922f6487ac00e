import type { Day } from './diary.ts';
import type { Homes } from './homes.ts';
import type { WindowOptions } from './options.ts';
import { addDay, type DaysByPlace, runsOf, type Scores, slidingSums } from './sliding.ts';

/** So many working hours make a whole day of work, and fewer a part of one. */
const FULL_WORKDAY_H = 4;
/** A short stay is an errand when the person was seen elsewhere for long; else it may be all that was seen of a day's work. */
const ERRAND = { maxH: 2, elsewhereH: 4 };
/** A second workplace needs this share of the days of the first. */
const RIVAL_SHARE = 0.7;

/** For each workplace, the runs of days on which it is one. */
export function findWorkplaces(diary: readonly Day[], homes: Homes, options: WindowOptions): Map<string, number[][]> {
  const worked = diary.map((day) => workOf(day, homes));
  for (const [place, days] of homes.nightShifts) for (const index of days) worked[index].set(place, 1);

  const workdays = diary.filter(({ isWorkday }) => isWorkday).length;
  const needed = Math.min(options.minWorkdays, Math.max(2, workdays / 3));
  const days: DaysByPlace = new Map();
  for (const [index, sums] of slidingSums(worked, Math.floor(options.workWindowDays / 2))) {
    const most = Math.max(...sums.values());
    for (const place of worked[index].keys()) {
      if (sums.get(place)! >= Math.max(needed, RIVAL_SHARE * most) - 1e-6) addDay(days, place, index);
    }
  }
  return new Map([...days].map(([place, indices]) => [place, runsOf(indices, options.workWindowDays)]));
}

/** How much of a day of work each place had. Mornings and evenings count half; a stay that is largely night counts nothing. */
function workOf({ isWorkday, places }: Day, homes: Homes): Scores {
  const scores: Scores = new Map();
  const seenH = [...places.values()].reduce((sum, { officeH }) => sum + officeH, 0);
  for (const [place, { allH, nightH, officeH }] of isWorkday ? places : []) {
    const workH = officeH + (allH - officeH - nightH) / 2;
    const isErrand = workH < ERRAND.maxH && seenH - officeH >= ERRAND.elsewhereH;
    if (workH > 0 && nightH <= Math.max(1, officeH / 2) && !isErrand && !homes.spells.has(place)) {
      scores.set(place, Math.min(1, workH / FULL_WORKDAY_H));
    }
  }
  return scores;
}
