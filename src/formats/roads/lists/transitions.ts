import { type DirectedEdge, forbid, type Profile, type TurnRestriction } from '../../../network/road.ts';
import { isObject } from '../../json.ts';
import { Tally } from '../../tally.ts';
import { transportModes } from '../profiles.ts';
import { distinctRestrictions } from '../road-stream.ts';
import type { Line } from './lines.ts';
import { type Rule, scopeOf } from './overture-rules.ts';

interface Transition {
  segmentId: string;
  heading: string | undefined;
  /** Each segment that follows, and the connector at which it is entered. */
  sequence: { segmentId: string; connectorId: string }[];
  finalHeading: unknown;
}

interface Move extends DirectedEdge {
  tail: string;
  head: string;
  heading: 'forward' | 'backward';
}

/** Turns Overture's `prohibited_transitions` into forbidden sequences of edges. Give it the rules, then the edges. */
export class Transitions {
  readonly tally = new Tally();
  private readonly transitions: Transition[] = [];
  /** The pieces of each segment that a rule names, in their lawful directions. */
  private readonly moves = new Map<string, Move[]>();

  constructor(private readonly profile: Profile) {}

  addRule(segmentId: string, rule: Rule): void {
    const { heading, modes, users, isTimed, isForSomeVehicles } = scopeOf(rule);
    const binds = (modes.length > 0 ? modes : ['vehicle']).some((mode) => transportModes(this.profile).includes(mode));
    if (!binds || users.length > 0 || isForSomeVehicles) return;
    if (isTimed) return this.drop('only at certain times', segmentId);
    const sequence = (Array.isArray(rule.sequence) ? rule.sequence : []).flatMap((step: unknown) => {
      const { segment_id: id, connector_id: connectorId } = isObject(step) ? step : ({} as Rule);
      return typeof id === 'string' && typeof connectorId === 'string' ? [{ segmentId: id, connectorId }] : [];
    });
    if (sequence.length === 0) return this.drop('lacking a sequence', segmentId);
    this.transitions.push({ segmentId, heading, sequence, finalHeading: rule.final_heading });
    for (const named of [{ segmentId }, ...sequence]) this.moves.set(named.segmentId, []);
  }

  addEdge(segmentId: string, { edgeId, source, target, oneway, isTurned }: Line): void {
    const moves = this.moves.get(segmentId);
    moves?.push({ edgeId, forward: true, tail: source, head: target, heading: isTurned ? 'backward' : 'forward' });
    if (!oneway) moves?.push({ edgeId, forward: false, tail: target, head: source, heading: 'backward' });
  }

  resolve(): TurnRestriction[] {
    const restrictions = this.transitions.flatMap((transition) => {
      const routes = this.routesOf(transition);
      if (routes.length > 0) this.tally.kept++;
      else this.drop('on roads that cannot be travelled', transition.segmentId);
      return routes.map(forbid);
    });
    return distinctRestrictions(restrictions);
  }

  private routesOf({ segmentId, heading, sequence, finalHeading }: Transition): Move[][] {
    const onward: Move[] = [];
    for (const [i, { segmentId: id, connectorId }] of sequence.entries()) {
      const next = sequence.at(i + 1);
      const stretch = next
        ? (this.walk(id, 'forward', connectorId, next.connectorId) ??
          this.walk(id, 'backward', connectorId, next.connectorId))
        : this.walk(id, finalHeading, connectorId);
      if (!stretch) return [];
      onward.push(...stretch);
    }
    const arriving = this.moves.get(segmentId)!.filter((move) => move.head === sequence[0].connectorId);
    return arriving.filter((move) => (heading ?? move.heading) === move.heading).map((move) => [move, ...onward]);
  }

  /** Along a segment from one connector to another, or else for one piece. */
  private walk(segmentId: string, heading: unknown, from: string, to?: string): Move[] | undefined {
    const lane = this.moves.get(segmentId)!.filter((move) => move.heading === heading);
    if (heading === 'backward') lane.reverse();
    const first = lane.findIndex(({ tail }) => tail === from);
    const last = to === undefined ? first : lane.findIndex(({ head }, i) => i >= first && head === to);
    if (first < 0 || last < 0) return undefined;
    const stretch = lane.slice(first, last + 1);
    return stretch.every(({ tail }, i) => i === 0 || tail === stretch[i - 1].head) ? stretch : undefined;
  }

  private drop(reason: string, segmentId: string): void {
    this.tally.dropMany(reason, 1, [`segment ${segmentId.slice(0, 40)}`]);
  }
}
