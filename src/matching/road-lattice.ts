import { withRoom } from '../network/arrays.ts';
import type { int } from '../network/int.ts';
import { Lattice } from './lattice.ts';

/** The arc of a state that is on no road. */
export const NO_ARC = -1;

/** A lattice whose states are places on arcs. */
export class RoadLattice extends Lattice {
  /** By state. Offsets run in the direction of travel. */
  arc = new Int32Array(256);
  offsetM = new Float64Array(256);

  addPlace(arc: int, offsetM: number): int {
    const state = this.addState();
    if (state === this.arc.length) this.growPlaces();
    this.arc[state] = arc;
    this.offsetM[state] = offsetM;
    return state;
  }

  private growPlaces(): void {
    this.arc = withRoom(this.arc, this.arc.length + 1);
    this.offsetM = withRoom(this.offsetM, this.arc.length);
  }
}
