import type { Link } from '../../../../jobs/report/payload.ts';

/** Trips, and the mean of the hourly median speeds weighted by their trips; NaN where there is no speed. */
export interface Measures {
  trips: Float64Array;
  speedsKmh: Float64Array;
}

/**
 * Adds up the hours of some weekdays (0 is Monday). `slotOf` says where an hour of a link counts,
 * from 0 to `slots - 1`, or gives -1 to leave it out.
 */
function addUp(links: Link[], days: number[], slots: number, slotOf: (link: number, hour: number) => number): Measures {
  const [trips, timed, speedsKmh] = [0, 0, 0].map(() => new Float64Array(slots));
  const wanted = Array.from({ length: 168 }, (_, hourOfWeek) => days.includes(Math.floor(hourOfWeek / 24)));
  for (const [link, { hourly }] of links.entries()) {
    if (!hourly) continue;
    for (let i = 0, hourOfWeek = 0; i < hourly.steps.length; i++) {
      hourOfWeek += hourly.steps[i];
      const slot = wanted[hourOfWeek] ? slotOf(link, hourOfWeek % 24) : -1;
      if (slot < 0) continue;
      trips[slot] += hourly.trips[i];
      if (hourly.speedsKmh[i] < 0) continue;
      timed[slot] += hourly.trips[i];
      speedsKmh[slot] += hourly.speedsKmh[i] * hourly.trips[i];
    }
  }
  return { trips, speedsKmh: speedsKmh.map((total, slot) => total / timed[slot]) };
}

export function byLink(links: Link[], days: number[], hour: number | null): Measures {
  if (days.length === 7 && hour === null) {
    return {
      trips: Float64Array.from(links, (link) => link.trips),
      speedsKmh: Float64Array.from(links, (link) => link.speedKmh ?? NaN),
    };
  }
  return addUp(links, days, links.length, (link, itsHour) => (hour === null || itsHour === hour ? link : -1));
}

export function byHour(links: Link[], days: number[]): Measures {
  return addUp(links, days, 24, (_, hour) => hour);
}

/** The most trips on one link in one hour of the day: with one scale for all hours, they can be compared. */
export function busiestHour(links: Link[], days: number[]): number {
  const { trips } = addUp(links, days, 24 * links.length, (link, hour) => 24 * link + hour);
  return trips.reduce((most, count) => Math.max(most, count), 0);
}
