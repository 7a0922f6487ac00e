import type { RoadEdge } from '../../../network/road.ts';
import { Groups, Key } from '../groups.ts';
import type { SpillFile } from '../../spill.ts';
import type { TwinPolicy } from './lines.ts';

/** In a town of one-way streets, a list of directions still has this share of its rows in pairs. */
const LEAST_PAIRED = { ofAll: 0.2, ofTwoWay: 0.5 };
/** How a line lies, among those of its street. */
const [AGAINST, ONEWAY] = [1, 2];

const [LONE, FIRST, SECOND] = [0, 1, 2];

export interface Pairing {
  /** For each line LONE, FIRST or SECOND. Undefined where twins are so few that they are slips of the map. */
  roles: Uint8Array | undefined;
  /** The share of the lines that add nothing to another one, twins apart. */
  repeatedShare: number;
}

export function fateOf(role: number, { merge, loneAreOneway }: TwinPolicy): 'kept' | 'oneway' | 'dropped' {
  if (role === LONE) return loneAreOneway ? 'oneway' : 'kept';
  return merge ? (role === FIRST ? 'kept' : 'dropped') : 'oneway';
}

/** Finds the lines that are one street: a row for each direction, as the lists of directed graphs have, or repeats. */
export class Twins {
  private readonly streets: Groups;
  private readonly key = new Key();
  private lines = 0;
  private twoWay = 0;

  constructor(file: SpillFile) {
    this.streets = new Groups(file);
  }

  add({ source, target, line, oneway }: RoadEdge): void {
    let [lons, lats, lean] = [0, 0, 0];
    for (let i = 0; i < line.length; i += 2) {
      lons += Math.round(1e7 * line[i]);
      lats += Math.round(1e7 * line[i + 1]);
      lean ||= line[i] - line[line.length - 2 - i] || line[i + 1] - line[line.length - 1 - i];
    }
    const isAgainst = source === target ? lean > 0 : source > target;
    const key = this.key.of(isAgainst ? target : source).and(isAgainst ? source : target);
    this.streets.add(
      key.andNumber(lons).andNumber(lats),
      this.lines++,
      (isAgainst ? AGAINST : 0) + (oneway ? ONEWAY : 0),
    );
    if (!oneway) this.twoWay++;
  }

  pair(policy: TwinPolicy | undefined): Pairing {
    const roles = new Uint8Array(this.lines);
    let [pairs, pairedStreets, repeats] = [0, 0, 0];
    this.streets.drain(({ size, firsts: lines, seconds: lies }) => {
      if (size === 1) return;
      const byLie: number[][] = [[], [], [], []];
      for (let i = 0; i < size; i++) byLie[lies[i]].push(lines[i]);
      repeats += size - byLie.filter((same) => same.length > 0).length;
      const [along, against] = byLie;
      if (along.length > 0 && against.length > 0) pairedStreets++;
      for (let i = 0; i < along.length && i < against.length; i++, pairs++) {
        roles[Math.min(along[i], against[i])] = FIRST;
        roles[Math.max(along[i], against[i])] = SECOND;
      }
    });
    const least = LEAST_PAIRED[policy?.loneAreOneway ? 'ofAll' : 'ofTwoWay'] * this.twoWay;
    if (policy && pairs > 0 && 2 * pairs >= least) return { roles, repeatedShare: repeats / this.lines };
    return { roles: undefined, repeatedShare: (repeats + pairedStreets) / this.lines };
  }
}
