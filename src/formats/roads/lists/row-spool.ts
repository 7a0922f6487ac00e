import { withRoom } from '../../../network/arrays.ts';
import type { Closure } from '../../../network/road.ts';
import { type SpillFile, Spool } from '../../spill.ts';
import type { Line } from './lines.ts';

export interface Row {
  lines: Line[];
  /** The number of the file, and the line in it. */
  part: number;
  place: number;
}

const NUMBERS_A_PAGE = 2 ** 15;
const [ONEWAY, TUNNEL, TURNED] = [1, 2, 4];

/** Rows on disk, as pages of their numbers and their texts: serialising objects took a third of an import. */
export class RowSpool {
  private readonly pages: Spool<[numbers: Float64Array, texts: string]>;
  private numbers = new Float64Array(NUMBERS_A_PAGE);
  private used = 0;
  private texts: (string | null | undefined)[] = [];

  constructor(file: SpillFile) {
    this.pages = new Spool(file, 1);
  }

  push({ lines, part, place }: Row): void {
    this.put([lines.length, part, place]);
    for (const {
      edgeId,
      source,
      target,
      highway,
      name,
      closure,
      oneway,
      tunnel,
      isTurned,
      osmWayId,
      speedKmh,
      line,
    } of lines) {
      this.texts.push(edgeId, source, target, highway, name, closure);
      const flags = (oneway ? ONEWAY : 0) + (tunnel ? TUNNEL : 0) + (isTurned ? TURNED : 0);
      this.put([flags, osmWayId ?? NaN, speedKmh ?? NaN, line.length]);
      this.put(line);
    }
    if (this.used >= NUMBERS_A_PAGE) this.turnPage();
  }

  *[Symbol.iterator](): Generator<Row> {
    if (this.used > 0) this.turnPage();
    for (const [numbers, json] of this.pages) yield* rowsOf(numbers, JSON.parse(json));
  }

  private put(numbers: number[]): void {
    this.numbers = withRoom(this.numbers, this.used + numbers.length);
    this.numbers.set(numbers, this.used);
    this.used += numbers.length;
  }

  private turnPage(): void {
    this.pages.push([this.numbers.slice(0, this.used), JSON.stringify(this.texts)]);
    this.used = 0;
    this.texts = [];
  }
}

function rowsOf(numbers: Float64Array, texts: string[]): Row[] {
  const rows: Row[] = [];
  for (let at = 0, text = 0; at < numbers.length;) {
    const count = numbers[at++];
    const row: Row = { lines: [], part: numbers[at++], place: numbers[at++] };
    while (row.lines.length < count) {
      const flags = numbers[at++];
      const osmWayId = numbers[at++];
      const speedKmh = numbers[at++];
      const line = Array<number>(numbers[at++]);
      for (let i = 0; i < line.length; i++) line[i] = numbers[at++];
      row.lines.push({
        edgeId: texts[text++],
        source: texts[text++],
        target: texts[text++],
        oneway: (flags & ONEWAY) !== 0,
        osmWayId: Number.isNaN(osmWayId) ? null : osmWayId,
        highway: texts[text++],
        name: texts[text++],
        speedKmh: Number.isNaN(speedKmh) ? null : speedKmh,
        closure: texts[text++] as Closure,
        tunnel: (flags & TUNNEL) !== 0,
        line,
        isTurned: (flags & TURNED) !== 0,
      });
    }
    rows.push(row);
  }
  return rows;
}
