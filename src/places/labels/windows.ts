import { dayOf, diaryOf, type LocalVisit } from './diary.ts';
import { findHomes } from './homes.ts';
import type { WindowOptions } from './options.ts';
import { findWorkplaces } from './workplaces.ts';

export type Label = 'home' | 'work' | 'frequented';

/** A run of visits to one place under one label. `first` and `last` are positions among the person's visits. */
export interface Period {
  place: string;
  label: Label;
  first: number;
  last: number;
}

/** A workplace is one also on the weekend or the short day beside its spell. */
const GRACE_DAYS = { home: 0, work: 7 };

/** Labels one person's places, period by period. `visits` are in order of arrival, and each is in one period. */
export function labelByWindows(visits: readonly LocalVisit[], options: WindowOptions): Period[] {
  const diary = diaryOf(visits, options);
  const homes = findHomes(diary, options);
  const spells = { home: homes.spells, work: findWorkplaces(diary, homes, options) };

  const periods: Period[] = [];
  const latest = new Map<string, { period: Period; spell?: number[]; untilS: number }>();
  visits.forEach(({ place, fromS, toS }, index) => {
    const label = spells.home.has(place) ? 'home' : 'work';
    const [from, to] = [dayOf(fromS) - GRACE_DAYS[label], dayOf(toS) + GRACE_DAYS[label]];
    const spell = spells[label]
      .get(place)
      ?.find((days) => diary[days[0]].number <= to && from <= diary[days.at(-1)!].number);
    const open = latest.get(place);
    // Visits that touch, as when a source cuts them at midnight, stay together, so periods never share an instant.
    if (open && (open.spell === spell || fromS <= open.untilS)) {
      if (toS >= open.untilS) [open.period.last, open.untilS] = [index, toS];
      if (spell && !open.spell) [open.period.label, open.spell] = [label, spell];
    } else {
      const period: Period = { place, label: spell ? label : 'frequented', first: index, last: index };
      periods.push(period);
      latest.set(place, { period, spell, untilS: toS });
    }
  });
  return periods;
}
