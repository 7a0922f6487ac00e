// https://wiki.openstreetmap.org/wiki/Relation:restriction
import { type DirectedEdge, forbid, type Profile, type RoadEdge, type TurnRestriction } from '../../../network/road.ts';
import type { OsmRelation } from '../../osm/element.ts';
import { Tally } from '../../tally.ts';
import { transportModes } from '../profiles.ts';

interface Rule {
  relationId: number;
  /** `only_*` forbids every move but the named one. */
  kind: string;
  fromWays: number[];
  /** One node, or any number of ways. */
  viaNode: string | undefined;
  viaWays: number[];
  toWays: number[];
}

interface Move extends DirectedEdge {
  wayId: number;
  tail: string;
  head: string;
  isClosed: boolean;
}

interface Junction {
  arriving: Move[];
  leaving: Move[];
}

/** Real restrictions have a few members, at junctions of a few roads, and take a few dozen steps to follow. */
const MAX_MEMBERS = 100;
const MAX_STEPS = 1000;

/** Turns restriction relations into forbidden sequences of edges. Give it the relations, the ways, then the edges. */
export class RestrictionResolver {
  readonly tally = new Tally();
  private readonly relations = new Map<number, OsmRelation>();
  private rules: Rule[] | undefined;
  private readonly junctions = new Map<string, Junction>();
  /** The edges of each way that is a `via`, in their lawful directions. */
  private readonly viaMoves = new Map<number, Move[]>();

  constructor(private readonly profile: Profile) {}

  /** Of two copies, the later version holds. */
  addRelation(relation: OsmRelation): void {
    if (!relation.tags.get('type')?.startsWith('restriction')) return;
    const known = this.relations.get(relation.id);
    if (!known || (relation.version ?? 0) > (known.version ?? 0)) this.relations.set(relation.id, relation);
  }

  addWay(id: number, nodeIds: number[]): void {
    this.rules ??= this.readRules();
    if (this.viaMoves.has(id)) for (const nodeId of nodeIds) this.watch(String(nodeId));
  }

  addEdge({ edgeId, source, target, oneway, osmWayId, closure }: RoadEdge): void {
    if (!this.junctions.has(source) && !this.junctions.has(target)) return;
    for (const forward of oneway ? [true] : [true, false]) {
      const [tail, head] = forward ? [source, target] : [target, source];
      const move = { edgeId, forward, wayId: osmWayId!, tail, head, isClosed: Boolean(closure) };
      this.junctions.get(tail)?.leaving.push(move);
      this.junctions.get(head)?.arriving.push(move);
      this.viaMoves.get(move.wayId)?.push(move);
    }
  }

  *resolve(): Generator<TurnRestriction> {
    for (const rule of this.rules ?? []) {
      const isOnly = rule.kind.startsWith('only_');
      // To be sent onto a closed road would leave no lawful way on.
      const routes = this.routesOf(rule).filter(
        ([from, ...rest]) => !isOnly || from.isClosed || !rest.some(({ isClosed }) => isClosed),
      );
      if (routes.length === 0) {
        this.drop('on roads that cannot be travelled', rule.relationId);
      } else if (
        repeatsWay(routes.map((route) => route[0])) ||
        (!isOnly && repeatsWay(routes.map((route) => route.at(-1)!)))
      ) {
        this.drop('on a way not split at the junction', rule.relationId);
      } else {
        this.tally.kept++;
        for (const route of isOnly ? this.departuresFrom(routes) : routes) {
          yield { ...forbid(route), kind: rule.kind, osmId: rule.relationId };
        }
      }
    }
  }

  private readRules(): Rule[] {
    const rules = [...this.relations.values()].flatMap((relation) => this.ruleOf(relation) ?? []);
    for (const { viaNode, viaWays } of rules) {
      if (viaNode !== undefined) this.watch(viaNode);
      for (const wayId of viaWays) this.viaMoves.set(wayId, []);
    }
    return rules;
  }

  /** Undefined where the relation does not bind the traveller, or is dropped. */
  private ruleOf({ id, tags, members }: OsmRelation): Rule | undefined {
    const modes = transportModes(this.profile);
    const excepted = (tags.get('except') ?? '').split(/[;,]/);
    if (excepted.some((mode) => modes.includes(mode.trim()))) return undefined;
    // A restriction that names no mode binds vehicles only.
    const typeMode = tags.get('type')!.split(':')[1];
    const binds = modes.includes(typeMode ?? 'vehicle');
    const keys = [...modes.map((mode) => `restriction:${mode}`), ...(binds ? ['restriction'] : [])];
    const kind = keys.map((key) => tags.get(key)).find((value) => value !== undefined);

    const timed = keys.some((key) => tags.has(`${key}:conditional`));
    if (kind === undefined && !timed) return undefined;
    if (kind === undefined || tags.has('hour_on') || tags.has('day_on') || kind.endsWith('_on_red')) {
      return this.drop('only at certain times', id);
    }
    if (!/^(no|only)_/.test(kind)) return this.drop('of an unknown kind', id);
    if (members.length > MAX_MEMBERS) return this.drop('with too many members', id);

    const withRole = (role: string, type: string): number[] =>
      members.filter((member) => member.role === role && member.type === type).map((member) => member.id);
    const [fromWays, viaNodes, toWays] = [withRole('from', 'way'), withRole('via', 'node'), withRole('to', 'way')];
    const viaWays = withRole('via', 'way');
    if (fromWays.length === 0 || toWays.length === 0 || (viaWays.length === 0 && viaNodes.length !== 1)) {
      return this.drop('lacking from or via or to', id);
    }
    const viaNode = viaWays.length > 0 ? undefined : String(viaNodes[0]);
    return { relationId: id, kind, fromWays, viaNode, viaWays, toWays };
  }

  /** Each lawful route that the rule names: an edge of `from`, those of `via`, and one of `to`. */
  private routesOf({ fromWays, viaNode, viaWays, toWays }: Rule): Move[][] {
    const starts =
      viaNode === undefined ? viaWays.flatMap((id) => this.viaMoves.get(id)!.map(({ tail }) => tail)) : [viaNode];
    const open = [...new Set(starts)]
      .flatMap((node) => this.junctions.get(node)!.arriving)
      .filter(({ wayId }) => fromWays.includes(wayId))
      .map((move) => [move]);
    const routes: Move[][] = [];
    for (let step = 0; step < open.length; step++) {
      const route = open[step];
      const { leaving } = this.junctions.get(route.at(-1)!.head)!;
      if (open.length + routes.length > MAX_STEPS || leaving.length > MAX_MEMBERS) return [];
      const via = route.slice(1);
      const isThrough = viaWays.every((id) => via.some(({ wayId }) => wayId === id));
      for (const next of leaving) {
        if (isThrough && toWays.includes(next.wayId)) routes.push([...route, next]);
        if (viaWays.includes(next.wayId) && !route.some(({ edgeId }) => edgeId === next.edgeId))
          open.push([...route, next]);
      }
    }
    // Where `from` or `to` touches the via ways twice, they are meant whole.
    const most = Math.max(...routes.map((route) => route.length));
    return routes.filter((route) => route.length === most);
  }

  /** The ways of leaving the routes, at any of their junctions. */
  private *departuresFrom(routes: Move[][]): Generator<Move[]> {
    for (const route of routes) {
      for (let taken = 1; taken < route.length; taken++) {
        const allowed = routes.filter((other) => other[0] === route[0]).map((other) => other[taken]);
        for (const next of this.junctions.get(route[taken].tail)!.leaving) {
          if (!allowed.includes(next)) yield [...route.slice(0, taken), next];
        }
      }
    }
  }

  private watch(nodeId: string): void {
    this.junctions.set(nodeId, { arriving: [], leaving: [] });
  }

  private drop(reason: string, relationId: number): undefined {
    this.tally.dropMany(reason, 1, [`relation ${relationId}`]);
  }
}

/** A way that meets the junction from two sides leaves open which side the restriction means. */
function repeatsWay(moves: Move[]): boolean {
  return new Set(moves.map((move) => move.wayId)).size < new Set(moves).size;
}
