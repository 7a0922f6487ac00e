import { withRoom } from '../../network/arrays.ts';

/** Numbers to take a median of, in memory that is reused. */
export class Sample {
  count = 0;
  private values = new Float64Array(64);

  clear(): this {
    this.count = 0;
    return this;
  }

  /** NaN is left out. */
  add(value: number): void {
    if (Number.isNaN(value)) return;
    if (this.count === this.values.length) this.values = withRoom(this.values, this.count + 1);
    this.values[this.count++] = value;
  }

  /** The lower one of an even number; NaN of none. By Hoare's selection. */
  median(): number {
    const { values } = this;
    if (this.count === 0) return NaN;
    const middle = (this.count - 1) >> 1;
    for (let low = 0, high = this.count - 1; low < high;) {
      const pivot = values[middle];
      let i = low;
      let j = high;
      while (i <= j) {
        while (values[i] < pivot) i++;
        while (values[j] > pivot) j--;
        if (i > j) break;
        const value = values[i];
        values[i++] = values[j];
        values[j--] = value;
      }
      if (j < middle) low = i;
      if (middle < i) high = j;
    }
    return values[middle];
  }
}
