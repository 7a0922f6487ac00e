import type { Position } from '../features/feature.ts';

const MAX_POSITIONS = 2_000_000;

/** To about a metre, as one number. */
const keyOf = ([lon, lat]: Position): number => Math.round(lon * 1e5) * 2e7 + Math.round(lat * 1e5);

/** The positions that a file has with times. Loggers often add a plain line through them, for viewers to draw. */
export class TimedPositions {
  private readonly read: () => AsyncIterable<Position[]>;
  private keys: Set<number> | undefined;

  /** `read` is called only when there is a line to ask about. */
  constructor(read: () => AsyncIterable<Position[]>) {
    this.read = read;
  }

  async cover(line: Position[]): Promise<boolean> {
    if (!this.keys) {
      this.keys = new Set();
      for await (const positions of this.read()) {
        for (const position of positions) this.keys.add(keyOf(position));
        if (this.keys.size > MAX_POSITIONS) break;
      }
    }
    return line.filter((position) => this.keys?.has(keyOf(position))).length >= 0.9 * line.length;
  }
}
