import { Tally } from '../tally.ts';

/** What an import has to tell: how each file was read, and what became of its rows. */
export class ReadLog {
  readonly tally = new Tally();
  /** Values that were mended or left empty in rows that were kept. */
  readonly remarks = new Tally();
  private readonly filesByManner = new Map<string, { first: string; count: number }>();

  read(file: string, manner: string): void {
    const files = this.filesByManner.get(manner) ?? { first: file, count: 0 };
    files.count++;
    this.filesByManner.set(manner, files);
  }

  /** One line for all the files that were read in the same way. */
  manners(): string[] {
    return [...this.filesByManner].map(
      ([manner, { first, count }]) => `Read ${first}${count > 1 ? ` and ${count - 1} more` : ''} as ${manner}`,
    );
  }
}
