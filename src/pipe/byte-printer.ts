import type { Lines } from './udf.ts';

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const SPACE = 32;
const COMMA = 44;
/** Room for any one number and a few separators: every method leaves this much. */
const SPARE_BYTES = 64;

/** Prints text and numbers straight into bytes: going through strings costs several times as much. */
export class BytePrinter {
  length = 0;
  private bytes = Buffer.allocUnsafe(1 << 18);

  /** What has been printed, valid until the next call. */
  take(): Buffer {
    const printed = this.bytes.subarray(0, this.length);
    this.length = 0;
    return printed;
  }

  byte(code: number): void {
    if (this.length + SPARE_BYTES > this.bytes.length) this.grow(0);
    this.bytes[this.length++] = code;
  }

  ascii(text: string): void {
    if (this.length + text.length + SPARE_BYTES > this.bytes.length) this.grow(text.length);
    if (text.length > 32) {
      this.length += this.bytes.write(text, this.length, 'latin1');
      return;
    }
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  /** A safe integer. Printed in halves that fit 32 bits, where division is quick. */
  integer(value: number): void {
    if (value < 0) this.byte(MINUS);
    const size = Math.abs(value);
    if (size < 1e9) return this.digits(size | 0, 1);
    const high = Math.floor(size / 1e9);
    this.digits(high | 0, 1);
    this.digits((size - high * 1e9) | 0, 9);
  }

  wkt(lines: Lines): void {
    this.ascii('MULTILINESTRING (');
    lines.forEach((line, part) => {
      this.ascii(part === 0 ? '(' : ', (');
      for (let i = 0; i < line.length; i++) {
        if (i > 0) {
          this.byte(COMMA);
          this.byte(SPACE);
        }
        this.degrees(line[i][0]);
        this.byte(SPACE);
        this.degrees(line[i][1]);
      }
      this.ascii(')');
    });
    this.ascii(')');
  }

  /** To seven decimals, a centimetre, without trailing zeros. */
  private degrees(value: number): void {
    const units = Math.round(Math.abs(value) * 1e7) | 0;
    if (value < 0 && units > 0) this.byte(MINUS);
    const whole = (units / 1e7) | 0;
    this.digits(whole, 1);
    if (units === whole * 1e7) return;
    this.byte(POINT);
    this.digits((units - whole * 1e7) | 0, 7);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
  }

  private digits(value: number, atLeast: number): void {
    let count = atLeast;
    if (atLeast === 1) for (let limit = 10; count < 9 && value >= limit; limit *= 10) count++;
    const { bytes, length } = this;
    for (let i = length + count - 1; i >= length; i--) {
      const rest = (value / 10) | 0;
      bytes[i] = ZERO + value - rest * 10;
      value = rest;
    }
    this.length = length + count;
  }

  private grow(moreBytes: number): void {
    this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], 2 * (this.bytes.length + moreBytes));
  }
}
