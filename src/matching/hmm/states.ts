import { TIE } from '../lattice.ts';
import { Observation } from './observations.ts';

/** No state. */
export const NONE = -1;

const NEVER = new Observation();

/** A place on an arc. Offsets, segments and directions are those of travel. */
export class State {
  /** In the lattice. */
  id = NONE;
  /** Of the best path to it. */
  cost = NaN;
  arc = 0;
  /** The arc, with any forbidden sequence that is under way. */
  stage = 0;
  segment = 0;
  offsetM = NaN;
  east = NaN;
  north = NaN;
  /** The last observation that it explains, and where that lies from here. */
  observation = NEVER;
  errorEastM = NaN;
  errorNorthM = NaN;

  moveTo(arc: number, stage: number, place: Place, observation: Observation): void {
    this.arc = arc;
    this.stage = stage;
    this.segment = place.segment;
    this.offsetM = place.offsetM;
    this.east = place.east;
    this.north = place.north;
    this.observation = observation;
    this.errorEastM = place.errorEastM;
    this.errorNorthM = place.errorNorthM;
  }
}

export type Place = Pick<State, 'segment' | 'offsetM' | 'east' | 'north' | 'errorEastM' | 'errorNorthM'>;

/** The states of one layer. The list and its items are reused. */
export class Layer {
  count = 0;
  readonly states: State[] = [];
  /** The lattice's state for being off the network. */
  offNetwork = NONE;
  /** Whether the best path to that state has never been on the network. */
  isLeading = false;
  bestCost = NaN;
  /** For how many layers on end the best state has been against a one-way street. */
  wrongWayRun = 0;

  add(): State {
    if (this.count === this.states.length) this.states.push(new State());
    const state = this.states[this.count++];
    state.cost = Infinity;
    return state;
  }

  /** Keeps at most `limit` states, of at most `maxCost`, cheapest first. */
  prune(maxCost: number, limit: number): void {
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
