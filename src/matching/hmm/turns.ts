import { edgeOf, reverseOf } from '../../network/arc.ts';
import { withRoom } from '../../network/arrays.ts';
import type { Network } from '../../network/network.ts';
import { beginsAtJunction, roadsAtEnd } from './junctions.ts';
import { BREACH_M, U_TURN_M, entryCost, turnWeightM } from './route-choice.ts';

/** A U-turn closer than this after a junction would be a way to dodge a forbidden turn. */
const TURNING_ROOM_M = 30;
/** Weights are kept as whole numbers of this many to the metre. */
export const TURN_UNITS_PER_M = 1024;

/**
 * The ways on from each stage (an arc, with any forbidden sequence under way), with their weights. They are worked out when a search first comes by,
 * and take about 30 bytes an arc.
 */
export class Turns {
  /**
   * For each stage that was asked for: the number of its turns, then the next arc and the weight of each.
   * The arc is inverted (~) where it is not its own stage, or costs something to enter: few are.
   */
  records = new Int32Array(1024);
  private used = 1;
  private readonly recordOf: Int32Array;
  private readonly network: Network;
  private readonly lawless: boolean;

  /** Lawless turns also lead against one-way streets, or are forbidden. */
  constructor(network: Network, lawless: boolean) {
    this.network = network;
    this.lawless = lawless;
    this.recordOf = new Int32Array(network.stageCount);
  }

  /** Where the stage's record begins. */
  after(stage: number): number {
    return this.recordOf[stage] || this.add(stage);
  }

  private add(stage: number): number {
    const arc = this.network.arcOfStage(stage);
    const { arcFlags, arcHead, leavingStart, leavingArcs } = this.network.arrays;
    const record = this.used++;
    this.records = withRoom(this.records, this.used + 2 * this.network.degreeAtEnd(arc));
    for (let i = leavingStart[arcHead[arc]]; i < leavingStart[arcHead[arc] + 1]; i++) {
      const next = leavingArcs[i];
      const weightM = this.weightM(stage, next);
      if (weightM === Infinity) continue;
      this.records[record]++;
      const isPlain = this.network.stageAfter(stage, next) === next && entryCost(arcFlags[next] & ~arcFlags[arc]) === 0;
      this.records[this.used++] = isPlain ? next : ~next;
      this.records[this.used++] = Math.round(weightM * TURN_UNITS_PER_M);
    }
    return (this.recordOf[stage] = record);
  }

  /** Infinity for a turn that is not to be made. */
  weightM(stage: number, next: number): number {
    const { network, lawless } = this;
    const arc = network.arcOfStage(stage);
    const entersWrongWay = network.isWrongWay(next) && !(lawless && network.isWrongWay(arc));
    const isBreach = entersWrongWay || network.isForbiddenTurn(stage, next);
    const breachM = isBreach ? (lawless ? BREACH_M : Infinity) : 0;
    if (next === reverseOf(arc)) {
      const isCramped = network.lengthM(edgeOf(arc)) < TURNING_ROOM_M && beginsAtJunction(network, arc);
      return isCramped ? Infinity : breachM + U_TURN_M;
    }
    if (roadsAtEnd(network, arc) <= 2 && !network.isClosed(next)) return breachM;
    const { arcBearing } = network.arrays;
    const turn = (arcBearing[next] - arcBearing[reverseOf(arc)] + 128) & 255;
    return breachM + turnWeightM((Math.min(turn, 256 - turn) * 360) / 256);
  }
}
