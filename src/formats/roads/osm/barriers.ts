// https://wiki.openstreetmap.org/wiki/Key:barrier
import type { Profile, RoadEdge, TurnRestriction } from '../../../network/road.ts';
import type { Tags } from '../../osm/element.ts';
import { Tally } from '../../tally.ts';
import { accessOf } from '../access.ts';
import { isMotorised, transportModes } from '../profiles.ts';

const WALLS = ['fence', 'wall'];
const CAR_TRAPS = ['bus_trap', 'sump_buster'];
/** Walkers and cyclists get past these, whatever the access tags say. */
const POSTS = [
  ...['bollard', 'block', 'jersey_barrier', 'chain', 'planter', 'log', 'debris', 'guard_rail', ...CAR_TRAPS],
  ...['cycle_barrier', 'motorcycle_barrier', 'stile', 'turnstile', 'kissing_gate'],
];

/** Whether a node stops the traveller. A gate does only when it is locked or its access tags say so. */
export function isBarrier(tags: Tags, profile: Profile): boolean {
  const barrier = tags.get('barrier');
  if (barrier === undefined || barrier === 'no') return false;
  const isPost = POSTS.includes(barrier);
  if (isPost && !isMotorised(profile)) return false;
  const access = accessOf(tags, transportModes(profile));
  // On a bollard, `access=yes` is meant for those who fit through.
  if (access && (access.isSpecific || !access.isAllowed || !isPost)) return !access.isAllowed;
  if (tags.get('bollard') === 'rising' || (profile === 'bus' && CAR_TRAPS.includes(barrier))) return false;
  return isPost || WALLS.includes(barrier) || tags.get('locked') === 'yes';
}

interface End {
  edgeId: string;
  isTarget: boolean;
  oneway: boolean;
  isClosed: boolean;
}

/** Turns barriers into the forbidden moves past them. One may still drive up to a barrier, and turn round. */
export class Barriers {
  readonly tally = new Tally();
  private readonly ends = new Map<string, End[]>();

  /** `nodeId` is an end of the edge. Closed edges count too. */
  add(nodeId: string, isTarget: boolean, { edgeId, oneway, closure }: RoadEdge): void {
    if (!this.ends.has(nodeId)) this.ends.set(nodeId, []);
    this.ends.get(nodeId)!.push({ edgeId, isTarget, oneway, isClosed: Boolean(closure) });
  }

  *resolve(): Generator<TurnRestriction> {
    for (const [nodeId, ends] of this.ends) {
      // The way onto a closed road has its price already.
      if (ends.filter(({ isClosed }) => !isClosed).length < 2) continue;
      if (ends.length > 2) {
        // It is most often the gate of a side road, put on the through road by mistake.
        this.tally.dropMany('at a junction', 1, [`node ${nodeId}`]);
        continue;
      }
      this.tally.kept++;
      for (const [from, to] of [ends, ends.toReversed()]) {
        if ((from.oneway && !from.isTarget) || (to.oneway && to.isTarget)) continue;
        const move = { fromEdge: from.edgeId, fromForward: from.isTarget, toEdge: to.edgeId, toForward: !to.isTarget };
        yield { ...move, kind: 'barrier', osmId: Number(nodeId) };
      }
    }
  }
}
