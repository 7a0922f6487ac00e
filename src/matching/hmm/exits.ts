import { edgeOf, isForward, reverseOf } from '../../network/arc.ts';
import { Words } from '../../network/arrays.ts';
import { CLOSED } from '../../network/graph-arrays.ts';
import type { Graph } from '../../network/graph.ts';
import type { int } from '../../network/int.ts';
import { beginsAtJunction, roadsAtEnd } from './junctions.ts';
import { U_TURN_M, turnWeightM } from './route-choice.ts';

/** A U-turn closer than this after a junction would be a way to dodge a forbidden turn. */
const TURNING_ROOM_M = 30;

// The 32-bit words of an exit's record. The length takes the first two.
const SPEED = 2;
const END_LON = 3;
const END_LAT = 4;
const ONWARD = 5;
const ARC = 6;
const TRAITS = 7;
const WORDS = 8;

// An exit's traits are its arc's flags, these, and the two bearings of its edge.
/** No other exit of the junction follows. */
export const LAST = 1 << 8;
/** At its end no road goes on but closed ones; not even those; at most one. */
export const DEAD_END = 1 << 9;
export const BLIND = 1 << 10;
const NO_JUNCTION = 1 << 11;
const CRAMPED = 1 << 12;
const FILLED = 1 << 13;
const OUT_SHIFT = 16;
const BACK_SHIFT = 24;

const DEGREES_PER_BEARING = 1.40625;

/**
 * An exit is an arc, numbered so that those which leave one junction follow each other. All that a search reads of one
 * lies in half a cache line, because searches spend their time waiting for memory. Records are filled when a search
 * first comes by.
 */
export class Exits {
  private readonly graph: Graph;
  private readonly words: Words;

  constructor(graph: Graph) {
    this.graph = graph;
    this.words = new Words(2 * graph.edgeCount * WORDS);
  }

  exitOf(arc: int): int {
    const { arcHead, leavingStart } = this.graph.arrays;
    let exit = this.filled(leavingStart[arcHead[reverseOf(arc)]]);
    while (this.arc(exit) !== arc) exit++;
    return exit;
  }

  /** The first exit of the junction that an exit leads to. */
  onward(exit: int): int {
    return this.filled(this.words.int(exit * WORDS + ONWARD));
  }

  arc(exit: int): int {
    return this.words.int(exit * WORDS + ARC);
  }

  traits(exit: int): int {
    return this.words.int(exit * WORDS + TRAITS);
  }

  lengthM(exit: int): number {
    return this.words.double(exit * WORDS);
  }

  /** 0 where it is unknown. */
  speedKmh(exit: int): number {
    return this.words.single(exit * WORDS + SPEED);
  }

  endLon(exit: int): int {
    return this.words.int(exit * WORDS + END_LON);
  }

  endLat(exit: int): int {
    return this.words.int(exit * WORDS + END_LAT);
  }

  /** The weight of a turn from an arc with these traits, whatever the law says. Infinity where there is no room. */
  turnM(arc: int, traits: int, next: int): number {
    const nextTraits = this.traits(next);
    if (this.arc(next) === reverseOf(arc)) return traits & CRAMPED ? Infinity : U_TURN_M;
    if ((traits & NO_JUNCTION) !== 0 && (nextTraits & CLOSED) === 0) return 0;
    // The difference from straight on, as a signed byte.
    const turn = (((nextTraits >> OUT_SHIFT) - (traits >> BACK_SHIFT) + 128) << 24) >> 24;
    return turnWeightM(turn * DEGREES_PER_BEARING);
  }

  private filled(first: int): int {
    if (this.traits(first) === 0) this.fill(first);
    return first;
  }

  private fill(first: int): void {
    const { graph, words } = this;
    const { arcHead, arcBearing, arcFlags, leavingArcs, leavingStart, vertexStart } = graph.arrays;
    const end = leavingStart[arcHead[reverseOf(leavingArcs[first])] + 1];
    for (let exit = first; exit < end; exit++) {
      const arc = leavingArcs[exit];
      const edge = edgeOf(arc);
      const vertex = isForward(arc) ? vertexStart[edge + 1] - 1 : vertexStart[edge];
      const roads = roadsAtEnd(graph, arc);
      const flags: int = arcFlags[arc];
      const out: int = arcBearing[arc];
      const back: int = arcBearing[reverseOf(arc)];
      const at = exit * WORDS;
      words.setDouble(at, graph.lengthM(edge));
      words.setSingle(at + SPEED, graph.arrays.speedKmh[edge]);
      words.setInt(at + END_LON, graph.arrays.vertexLon[vertex]);
      words.setInt(at + END_LAT, graph.arrays.vertexLat[vertex]);
      words.setInt(at + ONWARD, leavingStart[arcHead[arc]]);
      words.setInt(at + ARC, arc);
      words.setInt(
        at + TRAITS,
        flags |
          FILLED |
          (exit === end - 1 ? LAST : 0) |
          (roads === 1 ? DEAD_END : 0) |
          (graph.degreeAtEnd(arc) === 1 ? BLIND : 0) |
          (roads <= 2 ? NO_JUNCTION : 0) |
          (graph.lengthM(edge) < TURNING_ROOM_M && beginsAtJunction(graph, arc) ? CRAMPED : 0) |
          (out << OUT_SHIFT) |
          (back << BACK_SHIFT),
      );
    }
  }
}
