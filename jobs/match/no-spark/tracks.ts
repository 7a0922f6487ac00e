import FlatQueue from 'flatqueue';
import { limitError } from '../../../src/formats/limits.ts';
import type { PingColumns } from '../../../src/formats/pings/read-pings.ts';
import type { Page } from '../../../src/formats/spill.ts';
import { type Block, blockAt, BlockFile } from './blocks.ts';

/** The ids stay in memory, and so does each track while it is cut. */
export const MOST = { tracks: 5_000_000, trackPings: 10_000_000 };
const RUN_PINGS = 1 << 19;
const PAGE_BYTES = 1 << 16;
const COLUMNS = ['ts', 'lat', 'lon', 'seq', 'accuracy_m', 'speed_mps', 'heading_deg', 'in_line'] as const;

/** The pings that share an object and a trip id, in any order. `ts` is in whole microseconds, and NaN is null. */
export type Track = { objectId: string; givenId: string | null; length: number } & Record<
  (typeof COLUMNS)[number],
  Float64Array
>;

/** Blocks in the order of their tracks. A page is read only when its first track is due. */
interface Run {
  pages: (Page & { firstTrack: number })[];
  numbers?: Float64Array;
  at: number;
}

/** A copy, which lets go of the chunk of the file that an id was sliced from. */
const own = (text: string): string => Buffer.from(text).toString();

/** Sorts pings into tracks in bounded memory, by a merge sort on disk. Tracks are numbered as they first come. */
export class TrackSorter {
  private readonly file = new BlockFile();
  private readonly runs: Run[] = [];
  /** By object: its track without a trip id, and those with one. */
  private readonly objects = new Map<string, { id: string; bare?: number; named?: Map<string, number> }>();
  private readonly tracks: Pick<Track, 'objectId' | 'givenId' | 'length'>[] = [];
  private readonly columns: Float64Array[];
  /** For each row of the run being filled: its track times the size of a run, plus its row. */
  private readonly keys: Float64Array;
  private used = 0;

  constructor(private readonly runPings = RUN_PINGS) {
    this.columns = COLUMNS.map(() => new Float64Array(runPings));
    this.keys = new Float64Array(runPings);
  }

  add(pings: PingColumns): void {
    const { object_id: objectIds, trip_id: tripIds, ts } = pings;
    const { keys, columns, runPings } = this;
    let track = -1;
    for (let from = 0; from < ts.length;) {
      const { used } = this;
      const to = Math.min(ts.length, from + runPings - used);
      COLUMNS.forEach((name, i) => {
        if (pings[name]) columns[i].set(pings[name].subarray(from, to), used);
        else columns[i].fill(NaN, used, used + to - from);
      });
      for (let row = from, at = used; row < to; row++, at++) {
        if (track < 0 || objectIds[row] !== objectIds[row - 1] || tripIds[row] !== tripIds[row - 1]) {
          track = this.trackOf(objectIds[row]!, tripIds[row]);
        }
        keys[at] = track * runPings + at;
        columns[0][at] = Math.floor(ts[row] * 1e6 + 0.5);
      }
      this.used += to - from;
      if (this.used === runPings) this.spill();
      from = to;
    }
  }

  /** Can be read once, after the last `add`. */
  *sorted(): Generator<Track> {
    this.spill();
    this.objects.clear();
    const queue = new FlatQueue<Run>();
    for (const run of this.runs) queue.push(run, run.pages[0].firstTrack);
    for (const [number, about] of this.tracks.entries()) {
      const blocks: Block[] = [];
      while (queue.peekValue() === number) {
        const run = queue.pop()!;
        const numbers = (run.numbers ??= this.file.read([run.pages.shift()!]));
        const block = blockAt(numbers, run.at, COLUMNS.length);
        blocks.push(block);
        run.at = block.end;
        if (run.at < numbers.length) queue.push(run, numbers[run.at]);
        else {
          [run.numbers, run.at] = [undefined, 0];
          if (run.pages.length > 0) queue.push(run, run.pages[0].firstTrack);
        }
      }
      const [ts, lat, lon, seq, accuracy_m, speed_mps, heading_deg, in_line] = joined(blocks, about.length);
      const { objectId, givenId, length } = about;
      yield { objectId, givenId, length, ts, lat, lon, seq, accuracy_m, speed_mps, heading_deg, in_line };
    }
  }

  close(): void {
    this.file.close();
  }

  private trackOf(objectId: string, tripId: string | null): number {
    let object = this.objects.get(objectId);
    if (!object) this.objects.set((object = { id: own(objectId) }).id, object);
    const known = tripId === null ? object.bare : object.named?.get(tripId);
    if (known !== undefined) return known;
    const track = this.tracks.length;
    if (track === MOST.tracks) {
      throw limitError('--no-spark', 'the number of objects and named trips', MOST.tracks, 'Match them on Spark.');
    }
    const givenId = tripId === null ? null : own(tripId);
    if (givenId === null) object.bare = track;
    else (object.named ??= new Map()).set(givenId, track);
    this.tracks.push({ objectId: object.id, givenId, length: 0 });
    return track;
  }

  private spill(): void {
    const { runPings, used } = this;
    if (used === 0) return;
    const keys = this.keys.subarray(0, used).sort();
    const rows = new Int32Array(used);
    const run: Run = { pages: [], at: 0 };
    for (let from = 0, to = 0; from < used; from = to) {
      const track = Math.floor(keys[from] / runPings);
      for (; to < used && keys[to] < (track + 1) * runPings; to++) rows[to] = keys[to] - track * runPings;
      const about = this.tracks[track];
      if ((about.length += to - from) > MOST.trackPings) {
        const what = `the number of pings of ${JSON.stringify(about.givenId ?? about.objectId)}`;
        throw limitError('--no-spark', what, MOST.trackPings, 'Match them on Spark.');
      }
      const block = this.file.add(track, this.columns, rows.subarray(from, to));
      const page = run.pages.at(-1);
      if (page && page.length + block.length <= PAGE_BYTES) page.length += block.length;
      else run.pages.push({ ...block, firstTrack: track });
    }
    this.runs.push(run);
    this.used = 0;
  }
}

function joined(blocks: Block[], length: number): Float64Array[] {
  if (blocks.length === 1) return blocks[0].columns;
  return COLUMNS.map((_, i) => {
    const column = new Float64Array(length);
    let at = 0;
    for (const block of blocks) {
      column.set(block.columns[i], at);
      at += block.length;
    }
    return column;
  });
}
