const ZERO = 0x30;
const DECIMALS = 7;
const SCALE = 10 ** DECIMALS;

/** A growing buffer that text and numbers are written into without a string being made for each. */
export class ByteSink {
  private bytes = Buffer.allocUnsafe(1 << 16);
  private length = 0;

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  copy(from: Uint8Array, start = 0, end = from.length): void {
    this.reserve(end - start);
    const bytes = this.bytes;
    let length = this.length;
    for (let at = start; at < end; at++) bytes[length++] = from[at];
    this.length = length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** A whole number from 0 to 2^31 - 1, with zeros in front up to `width` digits. */
  digits(value: number, width = 1): void {
    let count = 1;
    for (let bound = 10; value >= bound; bound *= 10) count++;
    count = Math.max(count, width);
    this.reserve(count);
    for (let at = this.length + count - 1, rest = value | 0; at >= this.length; at--, rest = (rest / 10) | 0) {
      this.bytes[at] = ZERO + (rest % 10);
    }
    this.length += count;
  }

  /** Any finite number, in digits that read back as the same double. */
  number(value: number): void {
    const size = Math.abs(value);
    const whole = Math.floor(size);
    let fraction = Math.round((size - whole) * SCALE);
    const short =
      fraction === 0 ? whole === size && size < 2 ** 31 : size < 1e8 && (whole * SCALE + fraction) / SCALE === size;
    if (!short) return this.text(String(value));
    if (value < 0) this.byte(0x2d);
    this.digits(whole);
    if (fraction === 0) return;
    let width = DECIMALS;
    for (fraction |= 0; fraction % 10 === 0; width--) fraction = (fraction / 10) | 0;
    this.byte(0x2e);
    this.digits(fraction, width);
  }

  /** What was written since the last call. */
  take(): Buffer {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
