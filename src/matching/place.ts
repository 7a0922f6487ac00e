import type { int } from '../network/int.ts';

/** A place on a road, seen from a ping. */
export class Place {
  segment: int = 0;
  offsetM = NaN;
  /** From the place to the ping. */
  errorEastM = NaN;
  errorNorthM = NaN;
  /** The road's direction there, as a unit vector. */
  east = NaN;
  north = NaN;

  copy(other: Place): void {
    this.segment = other.segment;
    this.offsetM = other.offsetM;
    this.errorEastM = other.errorEastM;
    this.errorNorthM = other.errorNorthM;
    this.east = other.east;
    this.north = other.north;
  }
}
