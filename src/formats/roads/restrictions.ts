// https://wiki.openstreetmap.org/wiki/Relation:restriction
import type { Profile, RoadEdge, TurnRestriction } from '../../network/road.ts';
import type { OsmRelation } from '../osm/element.ts';
import { Tally } from '../tally.ts';
import { transportModes } from './profiles.ts';

interface Rule {
  relationId: number;
  /** True for `only_*`: every turn but the named one is forbidden. */
  only: boolean;
  fromWays: number[];
  viaNode: string;
  toWays: number[];
}

interface Move {
  wayId: number | null;
  edgeId: string;
  forward: boolean;
}

interface Junction {
  arriving: Move[];
  leaving: Move[];
}

/** Turns restriction relations into forbidden pairs of edges. Give it the relations, then the edges. */
export class RestrictionResolver {
  readonly tally = new Tally();
  private readonly rules: Rule[] = [];
  private readonly junctions = new Map<string, Junction>();

  constructor(private readonly profile: Profile) {}

  addRelation({ id, tags, members }: OsmRelation): void {
    if (!tags.get('type')?.startsWith('restriction')) return;
    const modes = transportModes(this.profile);
    if (
      tags
        .get('except')
        ?.split(/\s*[;,]\s*/)
        .some((mode) => modes.includes(mode))
    )
      return;
    // A restriction that names no mode binds vehicles only.
    const typeMode = tags.get('type')!.split(':')[1];
    const binds = modes.includes(typeMode ?? 'vehicle');
    const keys = [...modes.map((mode) => `restriction:${mode}`), ...(binds ? ['restriction'] : [])];
    const kind = keys.map((key) => tags.get(key)).find((value) => value !== undefined);

    const timed = keys.some((key) => tags.has(`${key}:conditional`));
    if (kind === undefined && !timed) return;
    if (kind === undefined || tags.has('hour_on') || tags.has('day_on') || kind.endsWith('_on_red')) {
      return this.drop('only at certain times', id);
    }
    if (!/^(no|only)_/.test(kind)) return this.drop('of an unknown kind', id);

    const withRole = (role: string, type: string): number[] =>
      members.filter((member) => member.role === role && member.type === type).map((member) => member.id);
    const [fromWays, viaNodes, toWays] = [withRole('from', 'way'), withRole('via', 'node'), withRole('to', 'way')];
    if (withRole('via', 'way').length > 0) return this.drop('via a way', id);
    if (fromWays.length === 0 || viaNodes.length !== 1 || toWays.length === 0) {
      return this.drop('lacking from or via or to', id);
    }
    const viaNode = String(viaNodes[0]);
    this.rules.push({ relationId: id, only: kind.startsWith('only_'), fromWays, viaNode, toWays });
    this.junctions.set(viaNode, { arriving: [], leaving: [] });
  }

  addEdge({ edgeId, source, target, oneway, osmWayId: wayId }: RoadEdge): void {
    const [start, end] = [this.junctions.get(source), this.junctions.get(target)];
    start?.leaving.push({ wayId, edgeId, forward: true });
    end?.arriving.push({ wayId, edgeId, forward: true });
    if (oneway) return;
    end?.leaving.push({ wayId, edgeId, forward: false });
    start?.arriving.push({ wayId, edgeId, forward: false });
  }

  resolve(): TurnRestriction[] {
    const turns = new Map<string, TurnRestriction>();
    for (const rule of this.rules) {
      const { arriving, leaving } = this.junctions.get(rule.viaNode)!;
      const from = arriving.filter((move) => rule.fromWays.includes(move.wayId!));
      const to = leaving.filter((move) => rule.toWays.includes(move.wayId!));
      if (from.length === 0 || to.length === 0) {
        this.drop('on roads that cannot be travelled', rule.relationId);
      } else if (repeatsWay(from) || (!rule.only && repeatsWay(to))) {
        this.drop('on a way not split at the junction', rule.relationId);
      } else {
        this.tally.kept++;
        const forbidden = rule.only ? leaving.filter((move) => !to.includes(move)) : to;
        for (const a of from) {
          for (const b of forbidden) {
            const turn = { fromEdge: a.edgeId, fromForward: a.forward, toEdge: b.edgeId, toForward: b.forward };
            turns.set(Object.values(turn).join(), turn);
          }
        }
      }
    }
    return [...turns.values()];
  }

  private drop(reason: string, relationId: number): void {
    this.tally.dropMany(reason, 1, [`relation ${relationId}`]);
  }
}

/** A way that meets the junction from two sides leaves open which side the restriction means. */
function repeatsWay(moves: Move[]): boolean {
  return new Set(moves.map((move) => move.wayId)).size < moves.length;
}
