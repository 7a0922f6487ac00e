import type { Day, Presence } from './diary.ts';
import type { WindowOptions } from './options.ts';
import { addDay, type DaysByPlace, leaderOf, runsOf, type Scores, slidingSums } from './sliding.ts';

// Chosen on every other person of the home-work set (bench/places-support/home-work.ts).
/** A night that is known only by its evening or its morning counts for this much of one. */
const SILENT_NIGHT = 0.25;
/** A day on which fewer hours were seen has less than a full vote. */
const FULL_DAY_H = 12;
const MAX_OFFICE_SHARE = 0.5;
const SECOND_HOME = { minWeeks: 4, hoursANight: 8, nightsASpell: 3 };
const SHIFT = { minNightH: 3, maxDaytimeH: 1, minSleepH: 4, minShare: 0.7 };

export interface Homes {
  /** For each home, the runs of days on which it is one. */
  spells: Map<string, number[][]>;
  /** For each place of night shifts, the days on which one ended. */
  nightShifts: DaysByPlace;
}

/** A place where some nights were spent. */
interface Sleep {
  days: number[];
  nights: number;
  allH: number;
  officeShare: number;
}

/** Night hours count double and office hours a quarter, so a night worker's days at home outweigh the shifts. */
function homeliness({ allH, nightH, officeH, bedtimes }: Presence): number {
  return allH + nightH - 0.75 * officeH + 2 * bedtimes;
}

/**
 * The main home of a day is the place with the most homely time in the window around it. A second home is one
 * where the person sleeps often and over many weeks, which a holiday is not.
 */
export function findHomes(diary: readonly Day[], options: WindowOptions): Homes {
  const sleeps = sleepsByPlace(diary);
  const homes: Homes = { spells: new Map(), nightShifts: new Map() };
  for (const [place, { days }] of sleeps) if (areShifts(diary, place, sleeps)) homes.nightShifts.set(place, days);
  for (const place of homes.nightShifts.keys()) sleeps.delete(place);

  const counts = [...sleeps.values()].map(({ nights }) => nights);
  const needed = Math.min(options.minNights, counts.reduce((sum, nights) => sum + nights, 0) / 4);
  const mostNights = Math.max(...counts);
  const eligible = [...sleeps].filter(
    ([, { nights, officeShare }]) => nights === mostNights || (nights >= needed && officeShare <= MAX_OFFICE_SHARE),
  );
  const mainDays = mainHomes(diary, new Set(eligible.map(([place]) => place)), options);

  for (const [place, sleep] of sleeps) {
    const main = new Set(mainDays.get(place));
    if (main.size === 0 && !isSecondHome(diary, sleep, options)) continue;
    const days = [...new Set([...sleep.days, ...main])].sort((a, b) => a - b);
    const spells = runsOf(days, options.homeWindowDays).filter(
      (run) => run.length >= SECOND_HOME.nightsASpell || run.some((index) => main.has(index)),
    );
    if (spells.length > 0) homes.spells.set(place, spells);
  }
  return homes;
}

/** Where each night was spent; for a night without a visit, where the day began or ended. */
function sleepsByPlace(diary: readonly Day[]): Map<string, Sleep> {
  const days: DaysByPlace = new Map();
  diary.forEach(({ places }, index) => {
    const by = (field: keyof Presence): string | undefined =>
      leaderOf([...places].map(([place, presence]) => [place, presence[field]]));
    const place = by('nightH') ?? by('bedtimes');
    if (place !== undefined) addDay(days, place, index);
  });
  return new Map(
    [...days].map(([place, slept]) => {
      const total = (field: keyof Presence): number =>
        diary.reduce((sum, { places }) => sum + (places.get(place)?.[field] ?? 0), 0);
      const nights = slept.reduce((sum, i) => sum + (diary[i].places.get(place)!.nightH > 0 ? 1 : SILENT_NIGHT), 0);
      const allH = total('allH');
      return [place, { days: slept, nights, allH, officeShare: allH > 0 ? total('officeH') / allH : 0 }];
    }),
  );
}

function isSecondHome(diary: readonly Day[], sleep: Sleep, { minNights }: WindowOptions): boolean {
  const weeks = new Set(sleep.days.map((index) => Math.floor(diary[index].number / 7)));
  return (
    sleep.nights >= minNights &&
    sleep.allH >= SECOND_HOME.hoursANight * minNights &&
    sleep.officeShare <= MAX_OFFICE_SHARE &&
    weeks.size >= SECOND_HOME.minWeeks
  );
}

/** The days on which each place was visited as the main home. */
function mainHomes(diary: readonly Day[], eligible: Set<string>, options: WindowOptions): DaysByPlace {
  // Each day has one vote, or less when little of it was seen.
  const votes = diary.map(({ places }): Scores => {
    const total = [...places.values()].reduce((sum, presence) => sum + homeliness(presence), 0);
    const candidates = [...places].filter(([place]) => eligible.has(place));
    return new Map(candidates.map(([place, presence]) => [place, homeliness(presence) / Math.max(total, FULL_DAY_H)]));
  });
  const days: DaysByPlace = new Map();
  for (const [index, sums] of slidingSums(votes, Math.floor(options.homeWindowDays / 2))) {
    const home = leaderOf(sums);
    if (home !== undefined && diary[index].places.has(home)) addDay(days, home, index);
  }
  return days;
}

/** Whole nights, most of them followed by a day where the person lives more, are worked and not slept. */
function areShifts(diary: readonly Day[], place: string, sleeps: Map<string, Sleep>): boolean {
  const { days: nights, allH } = sleeps.get(place)!;
  const homes = [...sleeps].filter(([, other]) => other.allH > allH && other.officeShare <= MAX_OFFICE_SHARE);
  const shifts = nights.filter((index) => {
    const { places } = diary[index];
    const { nightH, daytimeH } = places.get(place)!;
    const sleptAtHome = homes.some(([home]) => (places.get(home)?.daytimeH ?? 0) >= SHIFT.minSleepH);
    return nightH >= SHIFT.minNightH && daytimeH < SHIFT.maxDaytimeH && sleptAtHome;
  });
  return shifts.length >= SHIFT.minShare * nights.length;
}
