import { formatInstant } from '../../../src/formats/write/values.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { fieldOf, openAnswer, type TripAnswer } from './trip-answer.ts';

const [SPACE, OPEN, CLOSE, COMMA, LEFT, RIGHT] = Buffer.from(' (),[]');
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
    this.reserve(2 * (end - start));
    const { out } = this;
    let to = this.length;
    for (let at = start; at < end; at++) {
      const code = bytes[at];
      if (code > COMMA) out[to++] = code;
      else if (code === SPACE) out[to++] = COMMA;
      else if (code === COMMA) {
        const isInLine = bytes[at - 1] !== CLOSE;
        if (isInLine) out[to++] = RIGHT;
        out[to++] = COMMA;
        if (isInLine) out[to++] = LEFT;
        at++;
      } else {
        out[to++] = code === OPEN ? LEFT : RIGHT;
        out[to++] = code === OPEN ? LEFT : RIGHT;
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
