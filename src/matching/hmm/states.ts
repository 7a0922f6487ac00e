import { Candidate } from '../candidates.ts';
import { Observation } from './observations.ts';

/** No state: the id of one that no link has reached. */
export const NONE = -1;

const NOWHERE = new Candidate();
const NEVER = new Observation();

/** A place on an arc. */
export class State {
  /** In the lattice. */
  id = NONE;
  /** Of the best path to it. */
  cost = NaN;
  arc = 0;
  /** From the start of the arc, and on to its end. */
  offsetM = NaN;
  restM = NaN;
  weight = NaN;
  secondsPerM = NaN;
  /** What its direction costs: against the heading, or against a one-way street. */
  directionCost = NaN;
  /** The last observation that it explains, and where that lies from here. */
  observation = NEVER;
  candidate = NOWHERE;

  stayAt(other: State): void {
    this.arc = other.arc;
    this.offsetM = other.offsetM;
    this.restM = other.restM;
    this.weight = other.weight;
    this.secondsPerM = other.secondsPerM;
    this.observation = other.observation;
    this.candidate = other.candidate;
  }
}

/** The states of one layer. The list and its items are reused. */
export class Layer {
  count = 0;
  readonly states: State[] = [];
  /** The lattice's state for being off the network. */
  away = NONE;
  bestCost = NaN;

  add(): State {
    if (this.count === this.states.length) this.states.push(new State());
    const state = this.states[this.count++];
    state.id = NONE;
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
      for (; at > 0 && states[at - 1].cost > state.cost + 1e-7; at--) states[at] = states[at - 1];
      if (at !== i) states[at] = state;
    }
    this.count = Math.min(kept, limit);
  }
}
