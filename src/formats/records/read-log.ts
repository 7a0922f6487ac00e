import { describeSkipped } from '../data-files.ts';
import { RowSample } from '../sense/row-sample.ts';
import { Tally } from '../tally.ts';

const MAX_WARNINGS = 10;

/** What an import has to tell: how each file was read, and what became of its rows. */
export class ReadLog {
  readonly tally = new Tally();
  /** Values that were mended or left empty in rows that were kept. */
  readonly remarks = new Tally();
  /** For `checkSense`. */
  readonly sample = new RowSample();
  /** The files that were found and not read. */
  readonly skipped: string[] = [];
  private readonly doubts = new Set<string>();
  private readonly filesByManner = new Map<string, { first: string; count: number }>();

  read(file: string, manner: string): void {
    const files = this.filesByManner.get(manner) ?? { first: file, count: 0 };
    files.count++;
    this.filesByManner.set(manner, files);
  }

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) if (this.doubts.size < MAX_WARNINGS) this.doubts.add(warning);
  }

  warnings(): string[] {
    return [...describeSkipped(this.skipped), ...this.doubts, ...this.tally.warnings()];
  }

  /** One line for all the files that were read in the same way. */
  manners(): string[] {
    return [...this.filesByManner].map(
      ([manner, { first, count }]) => `Read ${first}${count > 1 ? ` and ${count - 1} more` : ''} as ${manner}`,
    );
  }
}
