import { FOUR_DIGITS, printInteger, printSmall, viewOf } from './digits.ts';
import { CELL_SEPARATOR, HEX_MARK, type Lines } from './udf.ts';

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const SPACE = 32;
const COMMA = 44;
const SEPARATOR = CELL_SEPARATOR.charCodeAt(0);
/** Room for any one number or vertex and its separators: every method leaves this much. */
const SPARE_BYTES = 64;
/** Printable ASCII but for % ; and \ */
const IS_PLAIN = new Uint8Array(128).map((_, code) => +/[ -$&-:<-[\]-~]/.test(String.fromCharCode(code)));

/** Prints text and numbers straight into bytes: going through strings costs several times as much. */
export class BytePrinter {
  length = 0;
  private bytes = Buffer.allocUnsafe(1 << 18);
  private view = viewOf(this.bytes);

  /** What has been printed, valid until the next call. */
  take(): Buffer {
    const printed = this.bytes.subarray(0, this.length);
    this.length = 0;
    return printed;
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    if (text.length > 32) {
      this.length += this.bytes.write(text, this.length, 'latin1');
      return;
    }
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  /** As it is, or as hex where it could disturb the pipe or be taken for null. */
  text(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    let plain = 0;
    for (; plain < text.length; plain++) {
      const code = text.charCodeAt(plain);
      if (code > 127 || IS_PLAIN[code] === 0) break;
      bytes[length + plain] = code;
    }
    if (plain === text.length && plain > 0) this.length += plain;
    else this.ascii(HEX_MARK + Buffer.from(text).toString('hex'));
  }

  /** Cells of whole numbers, with nothing for NaN. False if one is too large to be exact. */
  scaled(values: Float64Array, first: number, end: number, scale: number): boolean {
    this.reserve(18 * (end - first));
    const { view } = this;
    let to = this.length;
    for (let row = first; row < end; row++) {
      const whole = Math.round(values[row] * scale);
      if (Math.abs(whole) <= Number.MAX_SAFE_INTEGER) to = printInteger(view, to, whole);
      else if (!Number.isNaN(whole)) return false;
      view.setUint8(to++, SEPARATOR);
    }
    this.length = to - 1;
    return true;
  }

  wkt(lines: Lines): void {
    this.ascii('MULTILINESTRING (');
    lines.forEach((line, part) => {
      this.ascii(part === 0 ? '(' : ', (');
      this.reserve(28 * line.length);
      const { view } = this;
      let to = this.length;
      for (let i = 0; i < line.length; i++) {
        if (i > 0) {
          view.setUint16(to, COMMA | (SPACE << 8), true);
          to += 2;
        }
        to = printDegrees(view, to, line[i][0]);
        view.setUint8(to++, SPACE);
        to = printDegrees(view, to, line[i][1]);
      }
      this.length = to;
      this.ascii(')');
    });
    this.ascii(')');
  }

  private reserve(moreBytes: number): void {
    if (this.length + moreBytes + SPARE_BYTES <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], 2 * (this.bytes.length + moreBytes));
    this.view = viewOf(this.bytes);
  }
}

/** To seven decimals, a centimetre, without trailing zeros. */
function printDegrees(view: DataView, to: number, value: number): number {
  const units = Math.round(Math.abs(value) * 1e7) | 0;
  if (value < 0 && units > 0) view.setUint8(to++, MINUS);
  const whole = (units / 10_000_000) | 0;
  const fraction = units - whole * 10_000_000;
  to = printSmall(view, to, whole);
  if (fraction === 0) return to;
  // Of eight digits the first is a zero, and gives way to the point.
  const high = (fraction / 10_000) | 0;
  view.setInt32(to, FOUR_DIGITS[high] - ZERO + POINT, true);
  view.setInt32(to + 4, FOUR_DIGITS[fraction - high * 10_000], true);
  for (to += 8; view.getUint8(to - 1) === ZERO;) to--;
  return to;
}
