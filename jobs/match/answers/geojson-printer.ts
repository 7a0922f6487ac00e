import { formatInstant } from '../../../src/formats/write/values.ts';
import { viewOf } from '../../../src/pipe/digits.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { fieldOf, openAnswer, type TripAnswer } from './trip-answer.ts';
import { bytesBefore, wordOf } from './words.ts';

const [SPACE, OPEN, CLOSE, COMMA] = Buffer.from(' (),');
const [TWO_LEFT, TWO_RIGHT, NEXT_VERTEX] = ['[[', ']]', '],['].map(wordOf);
const WKT_HEAD = 'MULTILINESTRING ';

const instant = (micros: number | null): string | null => (micros === null ? null : formatInstant(micros / 1000));

/** Prints `matched_trips` as `export` does: a FeatureCollection with a feature on each line. */
export class GeoJsonPrinter {
  length = 0;
  private out = Buffer.allocUnsafe(1 << 21);
  private separator = '\n';
  private readonly properties = definitionOf('matched_trips')
    .columns.map(({ name }) => name)
    .filter((name) => name !== 'wkt');

  constructor() {
    this.text('{"type":"FeatureCollection","features":[');
  }

  /** What has been printed, valid until the next call. */
  take(): Buffer {
    const printed = this.out.subarray(0, this.length);
    this.length = 0;
    return printed;
  }

  print(answer: TripAnswer): void {
    const { lines, summary } = openAnswer(answer);
    const row = {
      trip_id: answer.tripId,
      object_id: answer.objectId,
      points: answer.points,
      started_at: instant(answer.startedAtUs),
      ended_at: instant(answer.endedAtUs),
      ...summary,
    };
    this.text(`${this.separator}{"type":"Feature","properties":${JSON.stringify(row, this.properties)},"geometry":`);
    this.separator = ',\n';
    const { bytes, starts } = lines[0];
    const field = fieldOf('trips', 'wkt');
    const [start, end] = [starts[field], starts[field + 1] - 1];
    if (start === end) return this.text('null}');
    this.text('{"type":"MultiLineString","coordinates":[');
    this.lines(bytes, start + WKT_HEAD.length + 1, end - 1);
    this.text(']}}');
  }

  end(): void {
    this.text('\n]}\n');
  }

  /** From `(1 2, 3 4), (5 6, 7 8)` to `[[1,2],[3,4]],[[5,6],[7,8]]`. */
  private lines(bytes: Buffer, start: number, end: number): void {
    this.reserve(2 * (end - start) + 4);
    const [from, view] = [viewOf(bytes), viewOf(this.out)];
    let to = this.length;
    for (let at = start; at < end;) {
      // Numbers are copied a word at a time, up to the first byte below a minus. Further fields follow in the line.
      const word = from.getInt32(at, true);
      view.setInt32(to, word, true);
      const below = (word - 0x2d2d2d2d) & ~word & 0x80808080;
      const count = below === 0 ? 4 : bytesBefore(below);
      at += count;
      to += count;
      if (count === 4) continue;
      const code = from.getUint8(at++);
      if (code === SPACE) view.setUint8(to++, COMMA);
      else if (code !== COMMA) {
        view.setUint16(to, code === OPEN ? TWO_LEFT : TWO_RIGHT);
        to += 2;
      } else if (from.getUint8(at++ - 2) === CLOSE) view.setUint8(to++, COMMA);
      else {
        view.setInt32(to, NEXT_VERTEX, true);
        to += 3;
      }
    }
    this.length = to;
  }

  private text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.out.write(text, this.length);
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.out.length) return;
    this.out = Buffer.concat([this.out.subarray(0, this.length)], 2 * (this.length + bytes));
  }
}
