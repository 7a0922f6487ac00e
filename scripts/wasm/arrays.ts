// Stands in for src/network/arrays.ts. The build makes each typed array a StaticArray, whose address is its data's.

const CACHE_LINE: usize = 64;

export function withRoom<T>(array: StaticArray<T>, length: i32): StaticArray<T> {
  return length <= array.length ? array : enlarged(array, length);
}

function enlarged<T>(array: StaticArray<T>, length: i32): StaticArray<T> {
  const larger = new StaticArray<T>(max(length, 2 * array.length));
  memory.copy(changetype<usize>(larger), changetype<usize>(array), array.length * sizeof<T>());
  return larger;
}

/** Its address is that of its first word. Memory is never reused, so it is still zero. */
@final
@unmanaged
export class Words {
  constructor(length: i32) {
    if (u32(length) >= 1 << 28) unreachable();
    return changetype<Words>((heap.alloc(4 * length + CACHE_LINE) + CACHE_LINE) & ~(CACHE_LINE - 1));
  }

  int(at: i32): i32 {
    return load<i32>(changetype<usize>(this) + 4 * at);
  }

  single(at: i32): f64 {
    return load<f32>(changetype<usize>(this) + 4 * at);
  }

  double(at: i32): f64 {
    return load<f64>(changetype<usize>(this) + 4 * at);
  }

  setInt(at: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + 4 * at, value);
  }

  setSingle(at: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + 4 * at, value);
  }

  setDouble(at: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + 4 * at, value);
  }
}

export function copyFloats(from: Float64Array, start: i32, to: Float64Array, count: i32): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from) + 8 * start, 8 * count);
}
