// Between its three passes the tiles plan moves a piece as one text: a row a ping would cost more than the matching.
import { PbfReader, PbfWriter } from 'pbf';

/** Writes texts and columns of numbers as base64. A number is stored as its difference from the one before. */
export class Packer {
  private readonly pbf = new PbfWriter();

  count(value: number): void {
    this.pbf.writeVarint(value);
  }

  /** Exactly. */
  number(value: number): void {
    this.pbf.writeDouble(value);
  }

  text(value: string): void {
    this.pbf.writeString(value);
  }

  /** Values are rounded to multiples of `1 / scale`; null becomes NaN. With a `stride` of 2, they are pairs. */
  column(values: ArrayLike<number | null>, scale: number, stride: 1 | 2 = 1): void {
    const pbf = this.pbf;
    for (let first = 0; first < stride; first++) {
      let before = 0;
      for (let i = first; i < values.length; i += stride) {
        const value = Math.round((values[i] ?? NaN) * scale);
        if (Number.isNaN(value)) {
          pbf.writeVarint(0);
        } else {
          const step = value - before;
          pbf.writeVarint(step < 0 ? -2 * step : 2 * step + 1);
          before = value;
        }
      }
    }
  }

  /** What was written since the last call. */
  take(): string {
    const { buf, pos } = this.pbf;
    this.pbf.pos = 0;
    return Buffer.from(buf.buffer, buf.byteOffset, pos).toString('base64');
  }
}

/** Reads what a `Packer` wrote, by the same calls in the same order. */
export class Unpacker {
  private readonly pbf: PbfReader;

  constructor(packed: string) {
    this.pbf = new PbfReader(Buffer.from(packed, 'base64'));
  }

  count(): number {
    return this.pbf.readVarint();
  }

  number(): number {
    return this.pbf.readDouble();
  }

  text(): string {
    return this.pbf.readString();
  }

  column(length: number, scale: number, stride: 1 | 2 = 1): Float64Array {
    const pbf = this.pbf;
    const values = new Float64Array(length);
    for (let first = 0; first < stride; first++) {
      let before = 0;
      for (let i = first; i < length; i += stride) {
        const code = pbf.readVarint();
        const half = Math.floor(code / 2);
        before += code > 2 * half ? half : 0 - half;
        if (code > 0) values[i] = before / scale;
        else values[i] = NaN;
      }
    }
    return values;
  }
}
