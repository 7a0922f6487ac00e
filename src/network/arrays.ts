type NumberArray = Uint8Array | Int32Array | Float32Array | Float64Array;

/** The array itself when it holds `length` items, or else a copy with room to spare. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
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
