// Decimal digits four at a time, as little-endian words. Each printer may write up to 3 bytes past the end that it gives.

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
  if (value < 0) view.setUint8(to++, 0x2d);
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

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
