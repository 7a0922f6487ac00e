import { METRES_PER_DEGREE, metresPerLonDegree } from '../../src/geo/distance.ts';

/** A position so many metres east and north of a fixed origin, as [lon, lat]. */
export const lonLat = ([x, y]) => [9 + x / metresPerLonDegree(45), 45 + y / METRES_PER_DEGREE];

const DAY_S = 86_400;

/** Writes down one person's pings as lines of `object_id,time,lat,lon,accuracy_m`, on the clock of Rome in 2026. */
export class Life {
  lines = [];

  constructor(name, { offset } = {}) {
    Object.assign(this, { name, offset });
  }

  /** Unix seconds of an hour on a day counted from Monday 2 March. The clocks go forward at 02:00 on day 27. */
  at(day, hour) {
    const localS = Date.UTC(2026, 2, 2) / 1000 + Math.round(day * DAY_S + hour * 3600);
    return localS - 3600 * (this.offset ?? (24 * day + hour >= 24 * 27 + 3 ? 2 : 1));
  }

  ping(timeS, [x, y], accuracyM = '') {
    const wobble = (step) => ((this.lines.length * step) % 7) - 3;
    const [lon, lat] = lonLat([x + wobble(1), y + wobble(3)]);
    const clock = new Date((timeS + 3600 * (this.offset ?? 0)) * 1000).toISOString();
    const time = this.offset ? clock.replace('Z', `+0${this.offset}:00`) : clock;
    this.lines.push(`${this.name},${time},${lat.toFixed(7)},${lon.toFixed(7)},${accuracyM}`);
    return this;
  }

  /** Pings from the first hour to the last, both included. An hour past 24 lies in the next day. */
  stay(spot, day, fromHour, toHour, { everyS = 900, accuracyM } = {}) {
    for (let timeS = this.at(day, fromHour); timeS <= this.at(day, toHour); timeS += everyS) {
      this.ping(timeS, spot, accuracyM);
    }
    return this;
  }

  /** A ping a minute between the two spots. */
  walk(from, to, day, fromHour, minutes) {
    for (let minute = 1; minute < minutes; minute++) {
      const spot = from.map((start, axis) => start + ((to[axis] - start) * minute) / minutes);
      this.ping(this.at(day, fromHour) + 60 * minute, spot);
    }
    return this;
  }

  each(days, work) {
    for (let day = 0; day < days; day++) work(this, day, day % 7 < 5);
    return this;
  }
}
