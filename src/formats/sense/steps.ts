import { distanceM } from '../../geo/distance.ts';
import type { SampledRow } from './row-sample.ts';

/** GPS errs by less, and nothing turns round at such a speed. */
const JUMP_M = 500;
const TURNING_MPS = 60;
const FASTEST_MPS = 400;

/** Counts of the steps from each row to the next in time, but for those between repeats. */
export interface Steps {
  all: number;
  /** Too far for the time, and either at one instant or back the way that the last one came. */
  jumps: number;
  instantJumps: number;
  /** At one instant, to another position or another count. */
  timeless: number;
}

export const noSteps = (): Steps => ({ all: 0, jumps: 0, instantJumps: 0, timeless: 0 });

/** How far apart two equal times may really be. */
export const resolutionS = (rows: SampledRow[]): number =>
  [86_400, 60].find((unit) => rows.every(({ timeS }) => timeS % unit === 0 || Number.isNaN(timeS))) ?? 1;

/** Adds the steps of one owner's rows to `steps`. Rows without times count as of one instant. */
export function countSteps(rows: SampledRow[], slackS: number, steps: Steps): Steps {
  const sorted = rows.toSorted((a, b) => a.timeS - b.timeS || 0);
  let last: [north: number, east: number] | undefined;
  for (let at = 1; at < sorted.length; at++) {
    const [from, to] = [sorted[at - 1], sorted[at]];
    const elapsedS = to.timeS - from.timeS || 0;
    const lengthM = distanceM(from.lat, from.lon, to.lat, to.lon) || 0;
    if (elapsedS === 0 && lengthM === 0 && Object.is(from.count, to.count)) continue;
    steps.all++;
    if (elapsedS === 0) steps.timeless++;
    const speedMps = lengthM > JUMP_M ? lengthM / (elapsedS + slackS) : 0;
    const move: typeof last = [to.lat - from.lat, (to.lon - from.lon) * Math.cos((to.lat * Math.PI) / 180)];
    const isInstant = elapsedS === 0 && speedMps > FASTEST_MPS;
    if (isInstant) steps.instantJumps++;
    if (isInstant || (speedMps > TURNING_MPS && last && last[0] * move[0] + last[1] * move[1] < 0)) steps.jumps++;
    last = speedMps > TURNING_MPS ? move : undefined;
  }
  return steps;
}
