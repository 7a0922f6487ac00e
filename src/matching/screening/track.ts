import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { withRoom } from '../../network/arrays.ts';
import type { Pings } from '../trace.ts';

export type TimedPositions = Pick<Pings, 'lat' | 'lon' | 'time'>;

const SAMPLE_FIXES = 200;

/** The pings that have a position, called fixes here, laid flat step by step. Only short distances on it are true. */
export class Track {
  count = 0;
  /** By fix. */
  ping = new Int32Array(64);
  eastM = new Float64Array(64);
  northM = new Float64Array(64);
  time = new Float64Array(64);

  load({ lat, lon, time }: TimedPositions): void {
    const pings = (this.ping = withRoom(this.ping, lat.length));
    const eastM = (this.eastM = withRoom(this.eastM, lat.length));
    const northM = (this.northM = withRoom(this.northM, lat.length));
    const times = (this.time = withRoom(this.time, lat.length));
    let fix = 0;
    for (let ping = 0, band = NaN, scale = NaN; ping < lat.length; ping++) {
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

  /** Every so many fixes make a sample that is large enough for a median. */
  get sampleStride(): number {
    return 1 + Math.floor(this.count / SAMPLE_FIXES);
  }

  distanceM(from: number, to: number): number {
    return this.distanceToM(from, this.eastM[to], this.northM[to]);
  }

  distanceToM(fix: number, eastM: number, northM: number): number {
    const x = this.eastM[fix] - eastM;
    const y = this.northM[fix] - northM;
    return Math.sqrt(x * x + y * y);
  }

  repeatsLast(fix: number): boolean {
    return this.northM[fix] === this.northM[fix - 1] && this.eastM[fix] === this.eastM[fix - 1];
  }

  /** In a straight line, less what noise may add. NaN unless time has passed. */
  speedMps(from: number, to: number, noiseM = 0): number {
    const elapsedS = this.time[to] - this.time[from];
    return elapsedS > 0 ? (this.distanceM(from, to) - noiseM) / elapsedS : NaN;
  }
}
