/** A seeded source of random numbers, so that the demo and the benchmarks are the same everywhere. */
export class Random {
  constructor(private state: number) {}

  /** Uniform between 0 and 1, both excluded: a Weyl sequence through an integer hash. */
  next(): number {
    let bits = (this.state = (this.state + 0x61c88647) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
    bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.next() * items.length)];
  }

  normal(deviation = 1): number {
    return deviation * Math.sqrt(-2 * Math.log(this.next())) * Math.sin(2 * Math.PI * this.next());
  }
}
