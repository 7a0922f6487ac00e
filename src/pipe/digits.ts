// Decimal digits four at a time, as little-endian words. Each printer may write a few bytes past the end that it gives.

const [MINUS, POINT, ZERO] = Buffer.from('-.0');
const ZEROS = 0x30303030;

/** "0000" to "9999". */
export const FOUR_DIGITS = new Int32Array(10_000).map(
  (_, n) => ZEROS | (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24),
);

/** Prints a whole number from 0 to 99,999,999, and gives its end. */
export function printSmall(view: DataView, to: number, value: number): number {
  const high = (value / 10_000) | 0;
  const first = high > 0 ? high : value;
  const count = 1 + +(first > 9) + +(first > 99) + +(first > 999);
  view.setInt32(to, FOUR_DIGITS[first] >> (32 - 8 * count), true);
  if (high === 0) return to + count;
  view.setInt32(to + count, FOUR_DIGITS[value - high * 10_000], true);
  return to + count + 4;
}

/** Prints any safe integer, and gives its end. */
export function printInteger(view: DataView, to: number, value: number): number {
  if (value < 0) view.setUint8(to++, MINUS);
  const size = Math.abs(value);
  if (size < 1e8) return printSmall(view, to, size | 0);
  const high = (size / 1e8) | 0;
  const low = (size - high * 1e8) | 0;
  const middle = (low / 10_000) | 0;
  to = printSmall(view, to, high);
  view.setInt32(to, FOUR_DIGITS[middle], true);
  view.setInt32(to + 4, FOUR_DIGITS[low - middle * 10_000], true);
  return to + 8;
}

/** Divides the whole number that lies from `first` to `end` by 10 to 10,000,000, in place, and gives its new end. */
export function placePoint(view: DataView, first: number, end: number, decimals: number): number {
  if (view.getUint8(first) === MINUS) first++;
  const padding = Math.max(0, first + decimals + 1 - end);
  const moved = padding > 0 ? first : end - decimals;
  const low = view.getInt32(moved, true);
  const high = decimals > 4 ? view.getInt32(moved + 4, true) : 0;
  if (padding > 0) {
    view.setInt32(first, ZEROS, true);
    view.setInt32(first + 4, ZEROS, true);
  }
  view.setInt32(moved + padding + 1, low, true);
  view.setInt32(moved + padding + 5, high, true);
  const point = end + padding - decimals;
  view.setUint8(point, POINT);
  for (end += padding + 1; view.getUint8(end - 1) === ZERO;) end--;
  return end === point + 1 ? point : end;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
