import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { withRoom } from '../../network/arrays.ts';
import { toInt, type int } from '../../network/int.ts';
import type { Trip } from '../trip.ts';

const SAMPLE_FIXES: number = 200;

/** The pings that have a position, called fixes here, laid flat step by step. Only short distances on it are true. */
export class Track {
  count: int = 0;
  /** By fix. */
  ping = new Int32Array(64);
  eastM = new Float64Array(64);
  northM = new Float64Array(64);
  time = new Float64Array(64);

  load(trip: Trip): void {
    const { count, lat, lon, time } = trip;
    const pings = (this.ping = withRoom(this.ping, count));
    const eastM = (this.eastM = withRoom(this.eastM, count));
    const northM = (this.northM = withRoom(this.northM, count));
    const times = (this.time = withRoom(this.time, count));
    let fix = 0;
    let band = NaN;
    let scale = NaN;
    for (let ping = 0; ping < count; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      // One scale for each tenth of a degree, so that a vehicle which comes back finds its place again.
      if (Math.round(10 * lat[ping]) !== band) scale = metresPerLonDegree((band = Math.round(10 * lat[ping])) / 10);
      eastM[fix] = fix === 0 ? 0 : eastM[fix - 1] + wrapDegrees(lon[ping] - lon[pings[fix - 1]]) * scale;
      northM[fix] = lat[ping] * METRES_PER_DEGREE;
      times[fix] = time[ping];
      pings[fix++] = ping;
    }
    this.count = fix;
  }

  get lastTime(): number {
    return this.count > 0 ? this.time[this.count - 1] : NaN;
  }

  /** Every so many fixes make a sample that is large enough for a median. */
  get sampleStride(): int {
    return 1 + toInt(this.count / SAMPLE_FIXES);
  }

  distanceM(from: int, to: int): number {
    return this.distanceToM(from, this.eastM[to], this.northM[to]);
  }

  distanceToM(fix: int, eastM: number, northM: number): number {
    const x = this.eastM[fix] - eastM;
    const y = this.northM[fix] - northM;
    return Math.sqrt(x * x + y * y);
  }

  repeatsLast(fix: int): boolean {
    return this.northM[fix] === this.northM[fix - 1] && this.eastM[fix] === this.eastM[fix - 1];
  }

  /** In a straight line, less what noise may add. NaN unless time has passed. */
  speedMps(from: int, to: int, noiseM: number = 0): number {
    const elapsedS = this.time[to] - this.time[from];
    return elapsedS > 0 ? (this.distanceM(from, to) - noiseM) / elapsedS : NaN;
  }
}
