import { withRoom } from '../../network/arrays.ts';
import type { int } from '../../network/int.ts';

/** Numbers to take a median of, in memory that is reused. */
export class Sample {
  count: int = 0;
  private values = new Float64Array(64);

  clear(): Sample {
    this.count = 0;
    return this;
  }

  /** NaN is left out. */
  add(value: number): void {
    if (Number.isNaN(value)) return;
    if (this.count === this.values.length) this.values = withRoom(this.values, this.count + 1);
    this.values[this.count++] = value;
  }

  /** The lower one of an even number; NaN of none. By Hoare's selection, with partitions that take no branches. */
  median(): number {
    const { values } = this;
    if (this.count === 0) return NaN;
    const middle = (this.count - 1) >> 1;
    let low = 0;
    let end = this.count;
    while (end - low > 1) {
      const pivot = values[middle];
      const lower = this.moveForward(low, end, pivot, false);
      if (middle < lower) {
        end = lower;
      } else if (lower > low) {
        low = lower;
      } else {
        low = this.moveForward(low, end, pivot, true);
        if (middle < low) return pivot;
      }
    }
    return values[middle];
  }

  /** Moves the values under the pivot to the front of a range, or those up to it. Gives where the others begin. */
  private moveForward(low: int, end: int, pivot: number, withEqual: boolean): int {
    const { values } = this;
    let next = low;
    for (let i = low; i < end; i++) {
      const value = values[i];
      values[i] = values[next];
      values[next] = value;
      next += (withEqual ? value <= pivot : value < pivot) ? 1 : 0;
    }
    return next;
  }
}
