import { withRoom } from '../../network/arrays.ts';
import type { int } from '../../network/int.ts';
import { MATCHED, type Trail } from '../trail.ts';

/** An end edge is dropped when less than this length, and less than this share of it, is travelled. */
const END_NOISE_M = 8;
const END_NOISE_SHARE = 0.3;

/** Makes the pings of each part advance, and drops an end edge that only noise reaches into. */
export class Settler {
  private readonly trail: Trail;
  /** The matched pings of one part. */
  private pings = new Int32Array(64);
  private count: int = 0;
  /** By pool of pings that share a place. */
  private meansM = new Float64Array(64);
  private sizes = new Int32Array(64);

  constructor(trail: Trail) {
    this.trail = trail;
  }

  settle(pingCount: int): void {
    const { trail } = this;
    const pings = (this.pings = withRoom(this.pings, pingCount));
    this.meansM = withRoom(this.meansM, pingCount);
    this.sizes = withRoom(this.sizes, pingCount);
    this.count = 0;
    for (let ping = 0; ping <= pingCount; ping++) {
      if (ping < pingCount && trail.status[ping] !== MATCHED) continue;
      if (this.count > 0 && (ping === pingCount || trail.part[trail.leg[ping]] !== trail.part[trail.leg[pings[0]]])) {
        this.poolBackwardSteps();
        this.findLegs();
        this.trimEnds();
        this.count = 0;
      }
      if (ping < pingCount) pings[this.count++] = ping;
    }
  }

  /** Isotonic regression: pings that step backwards share their mean place with those they fall behind. */
  private poolBackwardSteps(): void {
    const { pings, meansM, sizes } = this;
    const { alongM } = this.trail;
    let pools = 0;
    for (let i = 0; i < this.count; i++) {
      let meanM = alongM[pings[i]];
      let size = 1;
      while (pools > 0 && meansM[pools - 1] > meanM) {
        const other = sizes[--pools];
        meanM += ((meansM[pools] - meanM) * other) / (size + other);
        size += other;
      }
      meansM[pools] = meanM;
      sizes[pools++] = size;
    }
    if (pools === this.count) return;
    for (let pool = 0, i = 0; pool < pools; pool++) {
      for (const end = i + sizes[pool]; i < end; i++) alongM[pings[i]] = meansM[pool];
    }
  }

  private findLegs(): void {
    const { trail, pings } = this;
    let leg = trail.leg[pings[0]];
    const part = trail.part[leg];
    while (leg > 0 && trail.part[leg - 1] === part && trail.startAlongM[leg] > trail.alongM[pings[0]]) leg--;
    for (let i = 0; i < this.count; i++) {
      const ping = pings[i];
      while (leg + 1 < trail.legs && trail.part[leg + 1] === part && trail.endAlongM(leg) < trail.alongM[ping]) leg++;
      trail.leg[ping] = leg;
    }
  }

  private trimEnds(): void {
    const { trail, pings } = this;
    const firstPing = pings[0];
    const lastPing = pings[this.count - 1];
    let first = trail.leg[firstPing];
    let last = trail.leg[lastPing];
    if (first < last && this.isNoise(first, trail.endAlongM(first) - trail.alongM[firstPing])) first++;
    if (first < last && this.isNoise(last, trail.alongM[lastPing] - trail.startAlongM[last])) last--;
    for (let i = 0; i < this.count; i++) {
      const ping = pings[i];
      if (trail.leg[ping] < first) trail.place(ping, first, trail.fromM[first]);
      if (trail.leg[ping] > last) trail.place(ping, last, trail.toM[last]);
    }
  }

  private isNoise(leg: int, drivenM: number): boolean {
    return drivenM < Math.min(END_NOISE_M, END_NOISE_SHARE * (this.trail.toM[leg] - this.trail.fromM[leg]));
  }
}
