// Text four bytes at a time, as little-endian words, which takes a third of the time that single bytes do.
// Reading and writing may both go a few bytes past the end of a cell.
import { CELL_SEPARATOR } from '../../../src/pipe/udf.ts';

const [MINUS] = Buffer.from('-');
const SEPARATOR = CELL_SEPARATOR.charCodeAt(0);
const SEPARATORS = wordOf(CELL_SEPARATOR.repeat(4));
const ZEROS = wordOf('0000');
const POWERS_OF_TEN = Float64Array.of(1, 10, 100, 1000, 10_000);
const { imul } = Math;

export function wordOf(text: string): number {
  return Buffer.from(text.padEnd(4, '\0'), 'latin1').readInt32LE();
}

/** Of a word in which some bytes have their top bit set, how many come before the first of them. */
export const bytesBefore = (marks: number): number => (31 - Math.clz32(marks & -marks)) >> 3;

/** Copies up to the next separator, and gives the number of bytes. */
export function copyCell(from: DataView, at: number, view: DataView, to: number): number {
  for (let length = 0; ; length += 4) {
    const word = from.getInt32(at + length, true);
    view.setInt32(to + length, word, true);
    const zeroAtSeparator = word ^ SEPARATORS;
    const marks = (zeroAtSeparator - 0x01010101) & ~zeroAtSeparator & 0x80808080;
    if (marks !== 0) return length + bytesBefore(marks);
  }
}

/** Reads a cell of a whole number into `numbers`, as NaN if it is empty, and gives where the next cell begins. */
export function readCell(from: DataView, start: number, numbers: Float64Array, index: number): number {
  const first = from.getUint8(start);
  let at = first === MINUS ? start + 1 : start;
  let value = 0;
  for (let count = 4; count === 4; at += count) {
    const digits = from.getInt32(at, true) ^ ZEROS;
    const marks = (digits + 0x76767676) & 0x80808080;
    count = marks === 0 ? 4 : bytesBefore(marks);
    if (count === 0) break;
    // Each product adds neighbours: first the digits in pairs, then the two pairs.
    const pairs = (imul(digits << (32 - 8 * count), 2561) >>> 8) & 0x00ff00ff;
    value = value * POWERS_OF_TEN[count] + (imul(pairs, 6_553_601) >>> 16);
  }
  numbers[index] = first === SEPARATOR ? NaN : first === MINUS ? -value : value;
  return at + 1;
}
