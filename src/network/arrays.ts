type NumberArray = Uint8Array | Int32Array | Float32Array | Float64Array;

/** The array itself when it holds `length` items, or else a copy with room to spare. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Words of 32 bits, which hold numbers of any kind. They begin as zeros, and take no memory until they are written. */
export class Words {
  private readonly ints: Int32Array;
  private readonly singles: Float32Array;
  private readonly doubles: Float64Array;

  constructor(length: number) {
    this.doubles = new Float64Array(Math.ceil(length / 2));
    this.ints = new Int32Array(this.doubles.buffer);
    this.singles = new Float32Array(this.doubles.buffer);
  }

  int(at: number): number {
    return this.ints[at];
  }

  single(at: number): number {
    return this.singles[at];
  }

  /** It takes two words, from an even one. */
  double(at: number): number {
    return this.doubles[at >> 1];
  }

  setInt(at: number, value: number): void {
    this.ints[at] = value;
  }

  setSingle(at: number, value: number): void {
    this.singles[at] = value;
  }

  setDouble(at: number, value: number): void {
    this.doubles[at >> 1] = value;
  }
}

/** Copies `count` items of `from`, from `start` on, to the beginning of `to`. */
export function copyFloats(from: Float64Array, start: number, to: Float64Array, count: number): void {
  to.set(from.subarray(start, start + count));
}

/** Lists of integers packed end to end: list `k` is `items[start[k]]` up to, not including, `items[start[k + 1]]`. */
export interface PackedLists {
  start: Int32Array;
  items: Int32Array;
}

/** Packs the pairs that `produce` gives. It is called twice, to count and to fill; each list keeps its order. */
export function packLists(lists: number, produce: (add: (list: number, item: number) => void) => void): PackedLists {
  const start = new Int32Array(lists + 1);
  produce((list) => start[list + 1]++);
  for (let list = 0; list < lists; list++) start[list + 1] += start[list];
  const items = new Int32Array(start[lists]);
  const next = start.slice();
  produce((list, item) => (items[next[list]++] = item));
  return { start, items };
}
