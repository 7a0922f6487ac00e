import type { int } from '../../network/int.ts';
import { State } from './states.ts';

/** No offer. */
export const NO_OFFER = -1;

/** One of the states that a search sets out from. */
export class Origin {
  source = new State();
  move: int = 0;
  /** Of the move, beside that of its route. */
  price = NaN;
  /** What it is dearer than the search's first origin, in weighted metres. */
  handicapM = NaN;
  /** No route goes on past this length. */
  mostLengthM = NaN;
  /** Its best offer to the route last looked at, the route that this was made to, and what it weighs more. */
  offer: int = NO_OFFER;
  joined: int = 0;
  excessM = NaN;
  /** The source of a move that sets out by turning round. */
  readonly turned = new State();
}

const NOWHERE = new Origin();

/** A route from an origin to the start of an arc. That to the origin's own arc runs backwards: its measures are negative. */
export class Route {
  /** Among the routes of its search. */
  index: int = 0;
  origin: Origin = NOWHERE;
  /** The route that it extends by one arc; itself for the origin's arc. */
  parent: Route = this;
  arc: int = 0;
  exit: int = 0;
  stage: int = 0;
  traits: int = 0;
  /** The first exit at the arc's end. It is looked up early, so that its record is fetched while the route waits. */
  onward: int = 0;
  /** How many arcs it has, this one among them. */
  arcs: int = 0;
  uTurns: int = 0;
  /** The last of the other ways onto its arc that were offered, and lost. */
  offer: int = NO_OFFER;
  settled = false;
  /** Whether the arc may hold a candidate, and whether it is coming closer at its end. */
  isNear = false;
  closing = false;
  /** The length weighted by the kind of road, plus the turns and the origin's handicap: what the search makes least. */
  weightedM = NaN;
  lengthM = NaN;
  freeFlowS = NaN;
  /** What it pays to enter closed roads and ferries, and to turn round. That is also part of `weightedM`. */
  entryCost = NaN;
  /** Of the arc itself, for each metre. */
  weight = NaN;
  secondsPerM = NaN;
  /** From the end of the arc: the straight line to the aim, and about the least that a drive on from there can cost. */
  remainingM = NaN;
  leastCost = NaN;
}
