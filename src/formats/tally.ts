import { InputError } from '../errors.ts';

const EXAMPLES_PER_REASON = 3;

/** Counts the rows that a reader kept and dropped. It keeps places, never values: locations are personal data. */
export class Tally {
  kept = 0;
  private readonly reasons = new Map<string, { count: number; places: string[] }>();
  private readonly doubts = new Map<string, string[]>();

  /** `reason` is a short phrase, such as "unreadable time". Lines count from 1. */
  drop(reason: string, file: string, line: number): void {
    const entry = this.entry(reason);
    entry.count++;
    if (entry.places.length < EXAMPLES_PER_REASON) entry.places.push(`${file}:${line}`);
  }

  /** Adds rows that were dropped elsewhere, as in Spark. */
  dropMany(reason: string, count: number, places: readonly string[] = []): void {
    if (count === 0) return;
    const entry = this.entry(reason);
    entry.count += count;
    entry.places = [...entry.places, ...places].slice(0, EXAMPLES_PER_REASON);
  }

  /** Notes a doubt about a row that was kept. `doubt` is a sentence without its full stop. */
  warn(doubt: string, file: string, line: number): void {
    const places = this.doubts.get(doubt) ?? [];
    if (places.length < EXAMPLES_PER_REASON) this.doubts.set(doubt, [...places, `${file}:${line}`]);
  }

  warnings(): string[] {
    return [...this.doubts].map(([doubt, places]) => `${doubt} (${places.join(', ')}).`);
  }

  get dropped(): number {
    return [...this.reasons.values()].reduce((sum, { count }) => sum + count, 0);
  }

  counts(): Record<string, number> {
    return Object.fromEntries([...this.reasons].map(([reason, { count }]) => [reason, count]));
  }

  /** One phrase a reason, the commonest first: "2 unreadable time (a.csv:7, a.csv:9)". */
  describe(): string[] {
    return [...this.reasons]
      .sort(([, a], [, b]) => b.count - a.count)
      .map(([reason, { count, places }]) => {
        const where = places.length === 0 ? '' : ` (${places.join(', ')}${count > places.length ? ', …' : ''})`;
        return `${count.toLocaleString('en-US')} ${reason}${where}`;
      });
  }

  /** Fails when nothing was kept or most rows were bad. Rows dropped for a `harmless` reason are not bad. */
  requireMostlyGood(input: string, { harmless = [] as readonly string[], advice = '' } = {}): void {
    const bad = this.dropped - harmless.reduce((sum, reason) => sum + (this.reasons.get(reason)?.count ?? 0), 0);
    if (this.kept > 0 && bad <= this.kept) return;
    if (this.dropped === 0) throw new InputError(`${input} has no rows.`);
    const share = this.kept === 0 ? 'No row' : 'Fewer than half of the rows';
    throw new InputError(`${share} of ${input} could be used: ${this.describe().join('; ')}. ${advice}`.trim());
  }

  private entry(reason: string): { count: number; places: string[] } {
    let entry = this.reasons.get(reason);
    if (!entry) this.reasons.set(reason, (entry = { count: 0, places: [] }));
    return entry;
  }
}
