export const HOUR_S = 3600;
export const DAY_S = 24 * HOUR_S;

/** A visit on the local clock, in seconds from 1970. */
export interface LocalVisit {
  place: string;
  fromS: number;
  toS: number;
}

/** Hours of the local day. The end is not included; one before the start lies in the next day. */
export type Band = [fromHour: number, toHour: number];

export interface Calendar {
  nightHours: Band;
  workHours: Band;
  /** From 1, Monday, to 7. */
  workdays: number[];
}

/** The hours that one place had of one day. */
export interface Presence {
  allH: number;
  nightH: number;
  /** In working hours, on any day. */
  daytimeH: number;
  /** The same, on a working day only. */
  officeH: number;
  /** The person was last seen here in the evening, or first in the morning, with a silent night between. */
  bedtimes: number;
}

export interface Day {
  /** Days from 1970. */
  number: number;
  isWorkday: boolean;
  places: Map<string, Presence>;
}

export const dayOf = (localS: number): number => Math.floor(localS / DAY_S);

/** 1 January 1970 was a Thursday. */
export const weekdayOfDay = (day: number): number => ((((day + 3) % 7) + 7) % 7) + 1;

const DEEP_NIGHT_S = 3 * HOUR_S;
const EVENING_S = 8 * HOUR_S;
const MORNING_S = 7 * HOUR_S;
const MIN_SLEEP_S = 4 * HOUR_S;

/** The days on which a person was seen, in order. `visits` are in order of arrival. */
export function diaryOf(visits: readonly LocalVisit[], calendar: Calendar): Day[] {
  const days = new Map<number, Day>();
  const presence = (number: number, place: string): Presence => {
    let day = days.get(number);
    if (!day) {
      day = { number, isWorkday: calendar.workdays.includes(weekdayOfDay(number)), places: new Map() };
      days.set(number, day);
    }
    if (!day.places.has(place)) day.places.set(place, { allH: 0, nightH: 0, daytimeH: 0, officeH: 0, bedtimes: 0 });
    return day.places.get(place)!;
  };

  visits.forEach(({ place, fromS, toS }, i) => {
    for (let number = dayOf(fromS); number === dayOf(fromS) || number * DAY_S < toS; number++) {
      const fromH = Math.max(0, fromS / HOUR_S - 24 * number);
      const toH = Math.max(fromH, Math.min(24, toS / HOUR_S - 24 * number));
      const here = presence(number, place);
      here.allH += toH - fromH;
      here.nightH += hoursWithin(fromH, toH, calendar.nightHours);
      here.daytimeH += hoursWithin(fromH, toH, calendar.workHours);
      if (days.get(number)!.isWorkday) here.officeH = here.daytimeH;
    }
    // Loggers are off at night. The evening runs from 19:00 to 03:00, and a morning's stay ends by 10:00.
    const nextNightS = (dayOf(toS - DEEP_NIGHT_S) + 1) * DAY_S + DEEP_NIGHT_S;
    const lastNightS = nextNightS - DAY_S;
    const [beforeS, afterS] = [visits[i - 1]?.toS ?? -Infinity, visits[i + 1]?.fromS ?? Infinity];
    const endsDay = nextNightS - toS <= EVENING_S && afterS >= Math.max(nextNightS, toS + MIN_SLEEP_S);
    const startsDay =
      toS - lastNightS <= MORNING_S && fromS >= lastNightS && beforeS <= Math.min(lastNightS, fromS - MIN_SLEEP_S);
    if (endsDay || startsDay) presence(dayOf(Math.max(fromS, toS - 1)), place).bedtimes++;
  });
  return [...days.values()].sort((a, b) => a.number - b.number);
}

/** How much of a stretch of one day lies in a band. */
export function hoursWithin(fromH: number, toH: number, [start, end]: Band): number {
  const overlap = (low: number, high: number): number => Math.max(0, Math.min(toH, high) - Math.max(fromH, low));
  return start <= end ? overlap(start, end) : overlap(start, 24) + overlap(0, end);
}
