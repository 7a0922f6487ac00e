import { edgeOf, reverseOf } from '../network/arc.ts';
import { withRoom } from '../network/arrays.ts';
import type { Graph } from '../network/graph.ts';
import { maxInt, minInt, type int } from '../network/int.ts';
import type { RoadLattice } from './road-lattice.ts';

// Indices into POINT_STATUSES.
export const MATCHED = 0;
export const OUTLIER = 1;
export const OFF_NETWORK = 2;
export const NO_POSITION = 3;

/** How many legs before and after a ping's own are taken as the route around it. */
const NEARBY_LEGS = 6;

/**
 * A route as a model lays it, and the pings' places on it. A leg is one passage along an arc: the whole arc,
 * except at a U-turn. Offsets run in the direction of travel; `alongM` runs on through the whole trip.
 */
export class Trail {
  legs: int = 0;
  arc = new Int32Array(64);
  /** The arc itself, unless the model follows restrictions via a way. */
  stage = new Int32Array(64);
  part = new Int32Array(64);
  fromM = new Float64Array(64);
  toM = new Float64Array(64);
  startAlongM = new Float64Array(64);
  legConfidence = new Float64Array(64);

  /** By ping. */
  status = new Int32Array(64);
  leg = new Int32Array(64);
  alongM = new Float64Array(64);
  confidence = new Float64Array(64);
  /** The position error that the model assumed; NaN without one. */
  noiseM = new Float64Array(64);

  /** See `Assumptions`. */
  clockTrusted = true;
  blindShare = 0;
  unseenM = 0;

  readonly graph: Graph;

  constructor(graph: Graph) {
    this.graph = graph;
  }

  clear(pings: int): void {
    this.legs = 0;
    this.unseenM = 0;
    this.status = withRoom(this.status, pings).fill(NO_POSITION, 0, pings);
    this.leg = withRoom(this.leg, pings);
    this.alongM = withRoom(this.alongM, pings);
    this.confidence = withRoom(this.confidence, pings);
    this.noiseM = withRoom(this.noiseM, pings).fill(NaN, 0, pings);
  }

  beginPart(arc: int): void {
    this.addLeg(arc, 0, this.legs === 0 ? 0 : this.part[this.legs - 1] + 1);
  }

  /** Drives to the end of the last arc and onto the next. */
  follow(arc: int, stage: int): void {
    this.addLeg(arc, 0, this.part[this.legs - 1]);
    this.stage[this.legs - 1] = stage;
  }

  turnRound(offsetM: number): void {
    const last = this.legs - 1;
    const backFromM = this.toM[last] - offsetM;
    this.toM[last] = offsetM;
    this.addLeg(reverseOf(this.arc[last]), backFromM, this.part[last]);
  }

  private addLeg(arc: int, fromM: number, part: int): void {
    const leg = this.legs++;
    if (leg === this.arc.length) {
      this.arc = withRoom(this.arc, this.legs);
      this.stage = withRoom(this.stage, this.legs);
      this.part = withRoom(this.part, this.legs);
      this.fromM = withRoom(this.fromM, this.legs);
      this.toM = withRoom(this.toM, this.legs);
      this.startAlongM = withRoom(this.startAlongM, this.legs);
      this.legConfidence = withRoom(this.legConfidence, this.legs);
    }
    this.arc[leg] = this.stage[leg] = arc;
    this.part[leg] = part;
    this.fromM[leg] = fromM;
    this.toM[leg] = this.graph.lengthM(edgeOf(arc));
    this.startAlongM[leg] = leg === 0 ? 0 : this.endAlongM(leg - 1);
  }

  endAlongM(leg: int): number {
    return this.startAlongM[leg] + (this.toM[leg] - this.fromM[leg]);
  }

  /** The offset on a leg's arc of a place along the trip, held within the leg. */
  offsetM(leg: int, alongM: number): number {
    return Math.min(this.toM[leg], this.fromM[leg] + Math.max(0, alongM - this.startAlongM[leg]));
  }

  place(ping: int, leg: int, offsetM: number): void {
    this.status[ping] = MATCHED;
    this.leg[ping] = leg;
    this.alongM[ping] = this.startAlongM[leg] + (offsetM - this.fromM[leg]);
  }

  /** For a ping that repeats the position of an earlier one. */
  placeAs(ping: int, last: int): void {
    this.status[ping] = this.status[last];
    this.leg[ping] = this.leg[last];
    this.alongM[ping] = this.alongM[last];
    this.confidence[ping] = this.confidence[last];
  }

  /**
   * The confidence of a ping on `leg`: the posterior of those of its states that lie on the route around it.
   * Doubt about which side of a junction it was taken on is no doubt about the route.
   */
  support(leg: int, lattice: RoadLattice, layer: int, posteriors: Float64Array): number {
    const arcs = lattice.arc;
    const first = maxInt(0, leg - NEARBY_LEGS);
    const last = minInt(this.legs - 1, leg + NEARBY_LEGS);
    let sum: number = 0;
    for (let state = lattice.firstState(layer), end = lattice.firstState(layer + 1); state < end; state++) {
      if (posteriors[state] < 1e-6) continue;
      let onRoute = arcs[state] === this.arc[leg];
      for (let other = first; other <= last && !onRoute; other++) onRoute = arcs[state] === this.arc[other];
      if (onRoute) sum += posteriors[state];
    }
    return Math.min(1, sum);
  }

  /** Gives each leg the confidence of its surest ping; one without pings, that of the less sure of those around it. */
  trustLegsAsPings(pings: int): void {
    const { legConfidence, confidence, leg } = this;
    legConfidence.fill(0, 0, this.legs);
    for (let ping = 0, before = -1; ping < pings; ping++) {
      if (this.status[ping] !== MATCHED) continue;
      if (before >= 0) legConfidence.fill(Math.min(confidence[before], confidence[ping]), leg[before] + 1, leg[ping]);
      legConfidence[leg[ping]] = Math.max(legConfidence[leg[ping]], confidence[ping]);
      before = ping;
    }
  }
}
