import type { Link } from '../../payload.ts';
import { greatest, range, sum } from '../tally.ts';

/** Trips, and the median of the hourly speeds weighted by their trips; NaN where there is no speed. */
export interface Measures {
  trips: number[];
  speedsKmh: number[];
}

/** Trips by their speed in whole km/h, or -1 where none was measured. */
type Speeds = Map<number, number>;

/** Visits the hours of a link that fall on some weekdays, 0 being Monday. */
function eachHour({ hourly }: Link, days: number[], visit: (hour: number, trips: number, kmh: number) => void): void {
  if (!hourly) return;
  for (let i = 0, hourOfWeek = 0; i < hourly.steps.length; i++) {
    hourOfWeek += hourly.steps[i];
    if (days.includes(Math.floor(hourOfWeek / 24))) visit(hourOfWeek % 24, hourly.trips[i], hourly.speedsKmh[i]);
  }
}

function add(speeds: Speeds, trips: number, kmh: number): void {
  speeds.set(kmh, (speeds.get(kmh) ?? 0) + trips);
}

/** A median, because one GPS jump in a quiet hour would ruin a mean. */
function medianOf(speeds: Speeds): number {
  const known = [...speeds.keys()].filter((kmh) => kmh >= 0).sort((a, b) => a - b);
  let toMiddle = sum(known.map((kmh) => speeds.get(kmh)!)) / 2;
  for (const [i, kmh] of known.entries()) {
    toMiddle -= speeds.get(kmh)!;
    if (toMiddle <= 0) return toMiddle === 0 ? (kmh + known[i + 1]) / 2 : kmh;
  }
  return NaN;
}

export function byLink(links: Link[], days: number[], hour: number | null): Measures {
  if (days.length === 7 && hour === null) {
    return { trips: links.map((link) => link.trips), speedsKmh: links.map((link) => link.speedKmh ?? NaN) };
  }
  const measures: Measures = { trips: [], speedsKmh: [] };
  for (const link of links) {
    const speeds: Speeds = new Map();
    eachHour(link, days, (itsHour, trips, kmh) => (hour === null || itsHour === hour) && add(speeds, trips, kmh));
    measures.trips.push(sum(speeds.values()));
    measures.speedsKmh.push(medianOf(speeds));
  }
  return measures;
}

export function byHour(links: Link[], days: number[]): Measures {
  const hours = range(24).map((): Speeds => new Map());
  for (const link of links) eachHour(link, days, (hour, trips, kmh) => add(hours[hour], trips, kmh));
  return { trips: hours.map((speeds) => sum(speeds.values())), speedsKmh: hours.map(medianOf) };
}

/** The most trips on one link in one hour of the day: with one scale for all hours, they can be compared. */
export function busiestHour(links: Link[], days: number[]): number {
  const trips = new Float64Array(24 * links.length);
  links.forEach((link, i) => eachHour(link, days, (hour, count) => (trips[24 * i + hour] += count)));
  return greatest(trips);
}
