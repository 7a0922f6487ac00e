import { Groups, Key } from '../groups.ts';
import type { SpillFile } from '../../spill.ts';
import { type Line, nodeAt } from './lines.ts';

/**
 * Cuts lines where another ends on them, or crosses them at a common vertex. Lines that merely run together, as the two
 * directions of a street do, are not cut. Give it every line, and then the same lines again to `split`.
 */
export class SharedVertices {
  private readonly uses: Groups;
  private readonly key = new Key();
  private added = 0;
  private taken = 0;
  private isJunction: Uint8Array | undefined;

  constructor(file: SpillFile) {
    this.uses = new Groups(file);
  }

  add({ line }: Line): void {
    const units = (at: number): number => Math.round(1e7 * line[at]);
    for (let at = 0; at < line.length; at += 2, this.added++) {
      if (line[at] === line[at - 2] && line[at + 1] === line[at - 1]) continue;
      // A number for the two neighbours that does not depend on their order. At an end it is NaN, equal to nothing.
      const [lons, lats] = [units(at - 2) + units(at + 2), units(at - 1) + units(at + 3)];
      const neighbours = lons * 65_537 + lats * 257 + Math.abs(units(at - 2) - units(at + 2));
      this.uses.add(
        this.key
          .of('')
          .andNumber(units(at))
          .andNumber(units(at + 1)),
        this.added,
        neighbours,
      );
    }
  }

  split(whole: Line): Line[] {
    const isJunction = (this.isJunction ??= this.findJunctions());
    const { line } = whole;
    const first = this.taken;
    this.taken += line.length / 2;
    const cuts = [0];
    for (let at = 2; at < line.length - 2; at += 2) {
      if (isJunction[first + at / 2] && !(at === line.length - 4 && nodeAt(line, at) === nodeAt(line, -2)))
        cuts.push(at);
    }
    if (cuts.length === 1) return [whole];
    return cuts.map((from, i) => {
      const piece = line.slice(from, (cuts[i + 1] ?? line.length) + 2);
      return { ...whole, source: nodeAt(piece, 0), target: nodeAt(piece, -2), line: piece };
    });
  }

  private findJunctions(): Uint8Array {
    const isJunction = new Uint8Array(this.added);
    this.uses.drain(({ size, firsts: vertices, seconds: neighbours }) => {
      let differ = false;
      for (let i = 1; i < size; i++) differ ||= neighbours[i] !== neighbours[0];
      if (differ) for (let i = 0; i < size; i++) isJunction[vertices[i]] = 1;
    });
    return isJunction;
  }
}
