import type { MatchedEdge } from '../matching/match.ts';
import type { DirectedEdge, RoadEdge, TurnRestriction } from '../network/road.ts';
import { arcKey, type Course } from './course.ts';

/** Less of an edge than this may be a vehicle that stops at its mouth. */
export const DRIVEN_M = 30;

/** One rule, broken on one passage. */
export interface Breach {
  kind: 'wrong_way' | 'closed_road' | 'forbidden_turn';
  /** The same for all who break this rule. */
  rule: string;
  passage: number;
  to: DirectedEdge;
  /** For a turn. */
  from?: DirectedEdge;
}

const isDriven = ({ whole, lengthM }: MatchedEdge): boolean => whole || lengthM >= DRIVEN_M;

/** The rules of a map. They can be held against a route that was matched without them. */
export class Rulebook {
  private readonly roads: Map<string, RoadEdge>;
  /** By the arc that may not be entered, the routes that may not lead to it. */
  private readonly approaches = new Map<string, string[][]>();

  constructor(roads: RoadEdge[], restrictions: TurnRestriction[]) {
    this.roads = new Map(roads.map((road) => [road.edgeId, road]));
    for (const { fromEdge, fromForward, via = [], toEdge, toForward } of restrictions) {
      const to = arcKey({ edgeId: toEdge, forward: toForward });
      const approach = [{ edgeId: fromEdge, forward: fromForward }, ...via].map(arcKey);
      this.approaches.set(to, [...(this.approaches.get(to) ?? []), approach]);
    }
  }

  breachesOf({ passages, arcs }: Course): Breach[] {
    const breaches: Breach[] = [];
    passages.forEach((to, passage) => {
      const { oneway, closure } = this.roads.get(to.edgeId)!;
      const add = (kind: Breach['kind'], place: string, from?: DirectedEdge): void =>
        void breaches.push({ kind, rule: `${kind} ${place}`, passage, to, from });
      if (oneway && !to.forward && isDriven(to)) add('wrong_way', to.edgeId);
      if (closure && isDriven(to)) add('closed_road', to.edgeId);
      const wasTaken = (approach: string[]): boolean =>
        passages[passage - approach.length]?.part === to.part &&
        approach.every((arc, i) => arc === arcs[passage - approach.length + i]);
      if (this.approaches.get(arcs[passage])?.some(wasTaken)) {
        add('forbidden_turn', `${arcs[passage - 1]} ${arcs[passage]}`, passages[passage - 1]);
      }
    });
    return breaches;
  }
}
