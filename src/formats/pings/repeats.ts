import type { PingColumns } from './read-pings.ts';

const MAX_TRACKED = 1_000_000;

interface Span {
  firstS: number;
  lastS: number;
}

/**
 * Proves, where it can, that a stream of pings holds no repeat, which spares Spark a shuffle of all of them.
 * A ping that extends the time span of its object and trip, at either end, cannot have come before.
 */
export class RepeatWatch {
  mayRepeat = false;
  private readonly spans = new Map<string, Span>();

  see({ object_id: objectIds, trip_id: tripIds, ts }: PingColumns): void {
    let span: Span | undefined;
    for (let row = 0; row < ts.length && !this.mayRepeat; row++) {
      if (!span || objectIds[row] !== objectIds[row - 1] || tripIds[row] !== tripIds[row - 1]) {
        span = this.spanOf(`${objectIds[row]}\n${tripIds[row]}`);
      }
      if (ts[row] >= span.firstS && ts[row] <= span.lastS) this.mayRepeat = true;
      if (ts[row] < span.firstS) span.firstS = ts[row];
      if (ts[row] > span.lastS) span.lastS = ts[row];
    }
  }

  private spanOf(key: string): Span {
    let span = this.spans.get(key);
    if (span) return span;
    // The copy lets go of the chunk of the file that the id was sliced from.
    this.spans.set(Buffer.from(key).toString(), (span = { firstS: Infinity, lastS: -Infinity }));
    if (this.spans.size > MAX_TRACKED) this.mayRepeat = true;
    return span;
  }
}
