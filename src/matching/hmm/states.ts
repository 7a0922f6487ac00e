import type { int } from '../../network/int.ts';
import { TIE } from '../lattice.ts';
import { Place } from '../place.ts';
import { Observation } from './observations.ts';

/** No state. */
export const NONE = -1;

const NEVER = new Observation();

/** A place on an arc. Offsets, segments and directions are those of travel. */
export class State extends Place {
  /** In the lattice. */
  id: int = NONE;
  /** Of the best path to it. */
  cost = NaN;
  arc: int = 0;
  exit: int = 0;
  /** The arc, with any forbidden sequence that is under way. */
  stage: int = 0;
  /** The last observation that it explains. */
  observation: Observation = NEVER;

  moveTo(arc: int, exit: int, stage: int, place: Place, observation: Observation): void {
    this.copy(place);
    this.arc = arc;
    this.exit = exit;
    this.stage = stage;
    this.observation = observation;
  }
}

/** The states of one layer. The list and its items are reused. */
export class Layer {
  count: int = 0;
  readonly states: State[] = [];
  /** The lattice's state for being off the network. */
  offNetwork: int = NONE;
  /** Whether the best path to that state has never been on the network. */
  isLeading = false;
  bestCost = NaN;
  /** For how many layers on end the best state has been against a one-way street. */
  wrongWayRun: int = 0;

  add(): State {
    if (this.count === this.states.length) this.states.push(new State());
    const state = this.states[this.count++];
    state.cost = Infinity;
    return state;
  }

  /** Keeps at most `limit` states, of at most `maxCost`, cheapest first. */
  prune(maxCost: number, limit: int): void {
    const { states, count } = this;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const state = states[i];
      if (state.cost > maxCost) continue;
      let at = kept++;
      if (at !== i) states[i] = states[at];
      for (; at > 0 && states[at - 1].cost > state.cost + TIE; at--) states[at] = states[at - 1];
      if (at !== i) states[at] = state;
    }
    this.count = kept < limit ? kept : limit;
  }
}
