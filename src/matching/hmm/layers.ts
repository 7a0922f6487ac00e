import { METRES_PER_DEGREE, distanceM, wrapDegrees } from '../../geo/distance.ts';
import { arcOf, edgeOf, isForward, reverseOf } from '../../network/arc.ts';
import { withRoom } from '../../network/arrays.ts';
import type { Network } from '../../network/network.ts';
import { Candidates, type CandidateSearch } from '../candidates.ts';
import { Lattice, ROOT } from '../lattice.ts';
import { DEFAULT_ROUTE_CACHE_MB, type MatcherOptions } from '../options.ts';
import { NO_ROUTE } from '../route-trees.ts';
import { AWAY, BEGIN, DRIVE, LAWLESS, SKIP, STAND, U_TURN } from './moves.ts';
import type { Observation } from './observations.ts';
import { PACES, Step, T, detourCost, errorCost, hasteCost, headingCost, type Pace } from './probability.ts';
import { Router } from './router.ts';

const WIDE_RADIUS_M = 120;
const FURTHEST_M = 50_000;
export const STATS = { layers: 0, thorough: 0, pairs: 0, sources: 0, states: 0 };

class State {
  id = 0;
  arc = 0;
  offsetM = NaN;
  errorEastM = NaN;
  errorNorthM = NaN;
  east = NaN;
  north = NaN;
  /** The observation at which it was last placed. */
  layer = 0;
  lat = NaN;
  lon = NaN;
  time = NaN;
  skipped = false;
  ownCost = NaN;
  weight = NaN;
  secondsPerM = NaN;
}

class States {
  count = 0;
  readonly items: State[] = [];

  add(): State {
    if (this.count === this.items.length) this.items.push(new State());
    return this.items[this.count++];
  }
}

export class Layers {
  readonly lattice = new Lattice();
  arc = new Int32Array(256);
  offsetM = new Float64Array(256);
  reach = new Float64Array(256);
  readonly legal: Router;
  readonly lawless: Router;

  readonly #network: Network;
  readonly #search: CandidateSearch;
  readonly #options: MatcherOptions;
  readonly #pace: Pace;
  readonly #wide = new Candidates();
  readonly #step = new Step();
  readonly #skipStep = new Step();
  #sources = new States();
  #targets = new States();
  #away = ROOT;
  #count = 0;
  #lat = NaN;
  #lon = NaN;
  #time = NaN;
  #leastWeight = NaN;
  #placed = 0;

  constructor(network: Network, search: CandidateSearch, options: MatcherOptions) {
    const cacheMb = options.routeCacheMb ?? DEFAULT_ROUTE_CACHE_MB;
    this.#network = network;
    this.#search = search;
    this.#options = options;
    this.#pace = PACES[network.profile];
    this.legal = new Router(network, { cacheMb: 0.85 * cacheMb, lawless: false });
    this.lawless = new Router(network, { cacheMb: 0.15 * cacheMb, lawless: true });
  }

  begin(): void {
    this.lattice.clear();
    this.#sources.count = this.#count = 0;
    this.#away = ROOT;
  }

  add(observation: Observation): void {
    const lattice = this.lattice;
    const costBefore = lattice.bestCost;
    if (this.#count === 0) this.#step.set(0, NaN, 0, this.#pace, undefined);
    else this.#measure(this.#step, this.#lat, this.#lon, this.#time, observation);
    lattice.addLayer();
    STATS.layers++;
    let wrongWay = false;
    for (let i = 0; i < this.#sources.count; i++) wrongWay ||= this.#network.isWrongWay(this.#sources.items[i].arc);
    if (!wrongWay) this.#build(observation, observation.candidates, false);
    if (lattice.bestCost - costBefore > T.doubt || this.#count === 0) {
      STATS.thorough++;
      const { tau, alpha } = this.#options;
      const radiusM = tau ?? Math.min(500, Math.max(WIDE_RADIUS_M, T.near * observation.noiseM));
      this.#search.closestApproaches(observation.lat, observation.lon, radiusM, alpha ?? 2 * T.alpha, this.#wide);
      lattice.resetLayer();
      this.#build(observation, this.#wide, true);
    }
    this.#addSkips();
    this.#addAway();
    this.#prune();
    this.#lat = observation.lat;
    this.#lon = observation.lon;
    this.#time = observation.time;
    this.#count++;
  }

  #measure(step: Step, lat: number, lon: number, time: number, to: Observation): void {
    const eastM = wrapDegrees(to.lon - lon) * to.eastMPerDegree;
    const northM = (to.lat - lat) * METRES_PER_DEGREE;
    const flatM = Math.sqrt(eastM * eastM + northM * northM);
    const straightM = flatM < 2000 ? flatM : distanceM(lat, lon, to.lat, to.lon);
    step.set(straightM, to.time - time, to.noiseM, this.#pace, this.#options.beta);
  }

  #newState(arc: number, offsetM: number): State {
    const id = this.#newId(arc);
    this.offsetM[id] = offsetM;
    const state = this.#targets.add();
    state.id = id;
    state.arc = arc;
    state.offsetM = offsetM;
    return state;
  }

  #newId(arc: number): number {
    const id = this.lattice.addState();
    if (id >= this.arc.length) {
      this.arc = withRoom(this.arc, id + 1);
      this.offsetM = withRoom(this.offsetM, id + 1);
      this.reach = withRoom(this.reach, id + 1);
    }
    this.arc[id] = arc;
    return id;
  }

  #build(observation: Observation, candidates: Candidates, thorough: boolean): void {
    const lattice = this.lattice;
    this.#addTargets(observation, candidates, thorough);
    const sources = this.#sources;
    for (let i = 0; i < sources.count; i++) {
      const source = sources.items[i];
      const cost = lattice.costOf(source.id);
      if (cost > lattice.bestCost + (source.skipped ? 0 : T.beam)) continue;
      let step = this.#step;
      if (source.layer !== this.#count - 1)
        this.#measure((step = this.#skipStep), source.lat, source.lon, source.time, observation);
      const wrongWay = this.#network.isWrongWay(source.arc);
      this.#drive(source, step, observation, wrongWay ? LAWLESS : DRIVE, 0, thorough);
      this.#stand(source, step, observation);
      if (!thorough) continue;
      const uTurn = T.uturn;
      if (cost + uTurn < lattice.bestCost + T.beam / 2 && !this.#network.isWrongWay(reverseOf(source.arc))) {
        this.#drive(source, step, observation, U_TURN, uTurn, true);
      }
      const illegal = T.illegal + step.sparseness;
      if (!wrongWay && cost + illegal < lattice.bestCost + T.beam / 2)
        this.#drive(source, step, observation, LAWLESS, illegal, false);
    }
    this.#addBeginnings(observation);
  }

  #addTargets(observation: Observation, candidates: Candidates, thorough: boolean): void {
    const network = this.#network;
    this.#targets.count = 0;
    this.#leastWeight = Infinity;
    const radiusM = thorough ? Infinity : observation.nearestM + T.near * observation.noiseM;
    for (let i = 0; i < candidates.count && candidates.items[i].distanceM <= radiusM; i++) {
      const candidate = candidates.items[i];
      for (let arc = arcOf(candidate.edge, true); arc <= arcOf(candidate.edge, false); arc++) {
        const wrongWay = network.isWrongWay(arc);
        if (wrongWay && !thorough) continue;
        const offsetM = isForward(arc) ? candidate.offsetM : network.lengthM(candidate.edge) - candidate.offsetM;
        // The very start of an arc is the end of the arcs before it, which are states already.
        if (offsetM === 0 && !thorough && network.degreeAtEnd(reverseOf(arc)) > 1) continue;
        const state = this.#newState(arc, offsetM);
        const sign = isForward(arc) ? 1 : -1;
        state.errorEastM = candidate.errorEastM;
        state.errorNorthM = candidate.errorNorthM;
        state.east = sign * candidate.east;
        state.north = sign * candidate.north;
        state.layer = this.#count;
        state.lat = observation.lat;
        state.lon = observation.lon;
        state.time = observation.time;
        state.skipped = false;
        const cosine = state.east * observation.headingEast + state.north * observation.headingNorth;
        state.ownCost = (wrongWay ? T.wrong : 0) + (Number.isNaN(cosine) ? 0 : headingCost(cosine));
        state.weight = this.legal.weight(arc);
        state.secondsPerM = this.legal.secondsPerM(arc);
        this.#leastWeight = Math.min(this.#leastWeight, state.weight);
      }
    }
    this.#placed = this.#targets.count;
  }

  #drive(source: State, step: Step, observation: Observation, move: number, price: number, far: boolean): void {
    const lattice = this.lattice;
    const router = move & LAWLESS ? this.lawless : this.legal;
    const trees = router.trees;
    const arcM = this.#network.lengthM(edgeOf(source.arc));
    const arc = move & U_TURN ? reverseOf(source.arc) : source.arc;
    const offsetM = move & U_TURN ? arcM - source.offsetM : source.offsetM;
    const restM = arcM - offsetM;
    const costBefore = lattice.costOf(source.id) + price;
    const reachM = far ? 2 * step.straightM + 15 * step.betaM : T.reachK * step.straightM + T.reach0;
    const reach = Math.min(FURTHEST_M, 2 * step.longestM, reachM) - restM * source.weight;
    const precision = 1 / (observation.noiseM * observation.noiseM);
    const rho = step.correlation;
    let explored = false;
    STATS.sources++;
    if (step.straightM > step.longestM + 100 || step.straightM > FURTHEST_M) return;

    for (let i = 0; i < this.#placed; i++) {
      const target = this.#targets.items[i];
      const across = target.errorEastM * target.north - target.errorNorthM * target.east;
      const along = target.errorEastM * target.east + target.errorNorthM * target.north;
      const surprise = across - rho * (source.errorEastM * target.north - source.errorNorthM * target.east);
      const carried = rho * (source.east * target.east + source.north * target.north);
      let cost =
        errorCost(((surprise * surprise) / (1 - carried * carried) + along * along) * precision) + target.ownCost;
      if (costBefore + cost > lattice.bestCost + T.beam) continue;
      STATS.pairs++;

      let lengthM = target.offsetM - offsetM;
      let routeCost = lengthM * source.weight;
      let timeS = lengthM * source.secondsPerM;
      if (target.arc !== arc || lengthM < 0) {
        if (reach < 0) continue;
        if (!explored) router.explore(arc, reach);
        explored = true;
        const route = trees.find(arc, target.arc);
        if (route === NO_ROUTE || trees.cost(route) > reach - 0.01) continue;
        if (trees.lengthM(route) > (this.#options.gamma ?? Infinity)) continue;
        if (this.#options.theta !== undefined && trees.via(route).length + 2 > this.#options.theta) continue;
        lengthM = restM + trees.lengthM(route) + target.offsetM;
        routeCost = restM * source.weight + trees.cost(route) + target.offsetM * target.weight;
        timeS = restM * source.secondsPerM + trees.timeS(route) + target.offsetM * target.secondsPerM;
      }
      if (lengthM > step.longestM) continue;
      cost += detourCost(step, lengthM) + hasteCost(step, timeS, 1 + 2 * observation.noiseM * target.secondsPerM);
      cost += (T.prior * (routeCost - lengthM - step.straightM * (this.#leastWeight - 1))) / step.betaM;
      if (costBefore + cost > lattice.bestCost + T.beam) continue;
      if (costBefore + cost < lattice.costOf(target.id)) this.reach[target.id] = reach;
      lattice.link(source.id, target.id, price + cost, move);
    }
  }

  #carry(source: State): State {
    const state = this.#newState(source.arc, source.offsetM);
    state.errorEastM = source.errorEastM;
    state.errorNorthM = source.errorNorthM;
    state.east = source.east;
    state.north = source.north;
    state.layer = source.layer;
    state.lat = source.lat;
    state.lon = source.lon;
    state.time = source.time;
    state.weight = source.weight;
    state.secondsPerM = source.secondsPerM;
    return state;
  }

  #stand(source: State, step: Step, observation: Observation): void {
    if (step.straightM > 8 * observation.noiseM) return;
    const eastM = source.errorEastM + wrapDegrees(observation.lon - source.lon) * observation.eastMPerDegree;
    const northM = source.errorNorthM + (observation.lat - source.lat) * METRES_PER_DEGREE;
    if (eastM * source.east + northM * source.north > 0) return;
    const cost =
      T.stand +
      errorCost((eastM * eastM + northM * northM) / observation.noiseM ** 2) +
      (this.#network.isWrongWay(source.arc) ? T.wrong : 0);
    if (this.lattice.costOf(source.id) + cost > this.lattice.bestCost + T.beam) return;
    const state = this.#carry(source);
    state.errorEastM = eastM;
    state.errorNorthM = northM;
    state.layer = this.#count;
    state.lat = observation.lat;
    state.lon = observation.lon;
    state.time = observation.time;
    state.skipped = false;
    this.lattice.link(source.id, state.id, cost, STAND);
  }

  #addSkips(): void {
    const cost = T.outlier + this.#step.sparseness;
    for (let i = 0; i < this.#sources.count; i++) {
      const source = this.#sources.items[i];
      if (this.lattice.costOf(source.id) + cost > this.lattice.bestCost + T.beam) continue;
      const state = this.#carry(source);
      state.skipped = true;
      this.lattice.link(source.id, state.id, cost, SKIP);
    }
  }

  #addBeginnings(observation: Observation): void {
    const lattice = this.lattice;
    const rejoin = this.#count === 0 ? 0 : this.#count === 1 ? this.#step.sparseness : T.leave + this.#step.sparseness;
    this.#beginFrom(this.#away, rejoin, observation);
    if (this.#sources.count > 0)
      this.#beginFrom(this.#sources.items[0].id, 2 * (T.leave + this.#step.sparseness), observation);
    void lattice;
  }

  #beginFrom(from: number, price: number, observation: Observation): void {
    const lattice = this.lattice;
    if (lattice.costOf(from) + price > lattice.bestCost + T.beam) return;
    for (let i = 0; i < this.#placed; i++) {
      const target = this.#targets.items[i];
      const squared = (target.errorEastM ** 2 + target.errorNorthM ** 2) / observation.noiseM ** 2;
      const cost =
        price + errorCost(squared) + target.ownCost + (this.#network.isWrongWay(target.arc) ? T.illegal - T.wrong : 0);
      lattice.link(from, target.id, cost, BEGIN);
    }
  }

  #addAway(): void {
    const away = this.#newId(-1);
    const cost = this.#count === 0 ? T.outlier : T.off + this.#step.sparseness;
    this.lattice.link(this.#away, away, cost, AWAY);
    if (this.#sources.count > 0)
      this.lattice.link(this.#sources.items[0].id, away, cost + T.leave + this.#step.sparseness, AWAY);
    this.#away = away;
  }

  /** The states within the beam become the sources of the next layer, cheapest first. */
  #prune(): void {
    const lattice = this.lattice;
    const { items, count } = this.#targets;
    let kept = 0;
    STATS.states += count;
    for (let i = 0; i < count; i++) {
      const state = items[i];
      const cost = lattice.costOf(state.id);
      if (cost > lattice.bestCost + T.beam) continue;
      items[i] = items[kept];
      let at = kept++;
      for (; at > 0 && lattice.costOf(items[at - 1].id) > cost + 1e-7; at--) items[at] = items[at - 1];
      items[at] = state;
    }
    this.#targets.count = Math.min(kept, 32);
    [this.#sources, this.#targets] = [this.#targets, this.#sources];
  }
}
