import { withRoom } from '../../network/arrays.ts';
import type { int } from '../../network/int.ts';

/** A binary heap of whole numbers, least key first. A library's could not be compiled to WebAssembly. */
export class Heap {
  length: int = 0;
  private items = new Int32Array(256);
  private keys = new Float64Array(256);

  get leastKey(): number {
    return this.keys[0];
  }

  push(item: int, key: number): void {
    if (this.length === this.items.length) this.grow();
    const { items, keys } = this;
    let at = this.length++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (key >= keys[parent]) break;
      items[at] = items[parent];
      keys[at] = keys[parent];
      at = parent;
    }
    items[at] = item;
    keys[at] = key;
  }

  /** It must not be empty. */
  pop(): int {
    const { items, keys } = this;
    const top = items[0];
    const last = --this.length;
    const key = keys[last];
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      child += keys[child + 1] < keys[child] ? 1 : 0;
      if (keys[child] >= key) break;
      items[at] = items[child];
      keys[at] = keys[child];
      at = child;
    }
    items[at] = items[last];
    keys[at] = key;
    return top;
  }

  private grow(): void {
    this.items = withRoom(this.items, this.length + 1);
    this.keys = withRoom(this.keys, this.length + 1);
  }
}
