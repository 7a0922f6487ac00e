import { distanceM } from '../../geo/distance.ts';
import { arcOf, edgeOf, isForward } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { Assembler } from '../assemble.ts';
import { Candidates } from '../candidates.ts';
import { ROOT } from '../lattice.ts';
import { Match, type Roads } from '../match.ts';
import { roadsOf } from '../network-roads.ts';
import { RoadLattice } from '../road-lattice.ts';
import { usedLength } from '../table.ts';
import type { Pings } from '../trace.ts';
import { OFF_NETWORK, Trail } from '../trail.ts';
import type { PathSource } from './paths.ts';
import { emissionWeight, transitionCost } from './probability.ts';

/** Step A: adds a ping's α nearest edges within τ to an empty list, nearest first, with edge, offset and distance. */
export type CandidateSource = (pings: Pings, ping: number, into: Candidates) => void;

/** Where the lattice comes from: searches on a network, or the tables `neighbours` and `paths`. */
export interface LatticeSources {
  candidates: CandidateSource;
  paths: PathSource;
  network: Network;
}

// The labels of links.
const BEGIN = 0;
const DRIVE = 1;

/** Step C of the published method. A state is a candidate in a direction that the edge allows. */
export class InverseDistance {
  private readonly sources: LatticeSources;
  private readonly betaM: number;
  private readonly candidates = new Candidates();
  private readonly lattice = new RoadLattice();
  private readonly trail: Trail;
  private readonly roads: Roads;
  private readonly assembler: Assembler;
  /** Of the newest layer's states, in their order. */
  private readonly emissions: number[] = [];

  constructor(sources: LatticeSources, betaM: number) {
    this.sources = sources;
    this.betaM = betaM;
    this.trail = new Trail(sources.network);
    this.roads = roadsOf(sources.network);
    this.assembler = new Assembler(this.trail);
  }

  match(pings: Pings): Match {
    const { lat, lon } = pings;
    const pingOfLayer: number[] = [];
    this.lattice.clear();
    this.trail.clear(pings.count);
    for (let ping = 0; ping < pings.count; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      this.trail.status[ping] = OFF_NETWORK;
      this.candidates.count = 0;
      this.sources.candidates(pings, ping, this.candidates);
      if (this.candidates.count === 0) continue;
      this.addLayer();
      const before = pingOfLayer.at(-1);
      if (before !== undefined) this.linkByRoad(distanceM(lat[before], lon[before], lat[ping], lon[ping]));
      if (this.lattice.bestCost === Infinity) this.beginPart();
      pingOfLayer.push(ping);
    }
    this.layTrail(pingOfLayer);
    this.trail.trustLegsAsPings(pings.count);
    const table = this.assembler.assemble(pings.count, lat, lon, pings.time);
    return new Match(table.slice(0, usedLength(table)), this.roads);
  }

  private addLayer(): void {
    const { network } = this.sources;
    const { count, items } = this.candidates;
    let weights = 0;
    for (let i = 0; i < count; i++) weights += emissionWeight(items[i].distanceM);
    this.lattice.addLayer();
    this.emissions.length = 0;
    for (let i = 0; i < count; i++) {
      const { edge, offsetM } = items[i];
      const emission = -Math.log(emissionWeight(items[i].distanceM) / weights);
      for (let arc = arcOf(edge, true); arc <= arcOf(edge, false); arc++) {
        if (network.isWrongWay(arc)) continue;
        this.lattice.addPlace(arc, isForward(arc) ? offsetM : network.lengthM(edge) - offsetM);
        this.emissions.push(emission);
      }
    }
  }

  private linkByRoad(straightM: number): void {
    const { network, paths } = this.sources;
    const { lattice } = this;
    const first = lattice.firstState(lattice.layers - 1);
    const end = lattice.firstState(lattice.layers);
    for (let from = lattice.firstState(lattice.layers - 2); from < first; from++) {
      if (lattice.costOf(from) === Infinity) continue;
      const arc = lattice.arc[from];
      for (let to = first; to < end; to++) {
        // A step backwards on one arc has a negative length, so the direction of travel is the likelier one.
        const toArcStartM =
          arc === lattice.arc[to] ? 0 : network.lengthM(edgeOf(arc)) + paths.lengthM(arc, lattice.arc[to]);
        const roadM = toArcStartM + lattice.offsetM[to] - lattice.offsetM[from];
        if (roadM === Infinity) continue;
        lattice.link(from, to, transitionCost(straightM, roadM, this.betaM) + this.emissions[to - first], DRIVE);
      }
    }
  }

  /** A uniform start: at the first ping, and wherever the chain breaks. */
  private beginPart(): void {
    const { lattice } = this;
    const first = lattice.firstState(lattice.layers - 1);
    for (let from = lattice.layers > 1 ? lattice.firstState(lattice.layers - 2) : ROOT; from < first; from++) {
      for (let to = first; to < lattice.firstState(lattice.layers); to++)
        lattice.link(from, to, this.emissions[to - first], BEGIN);
    }
  }

  private layTrail(pingOfLayer: number[]): void {
    const { lattice } = this;
    const { trail } = this;
    lattice
      .bestPath()
      .subarray(0, lattice.layers)
      .forEach((state, layer) => {
        const arc = lattice.arc[state];
        if (lattice.labelOf(state) === BEGIN) {
          trail.beginPart(arc);
        } else if (arc !== trail.arc[trail.legs - 1]) {
          const via = this.sources.paths.via(trail.arc[trail.legs - 1], arc);
          for (let i = 0; i < via.length; i++) trail.follow(via[i], via[i]);
          trail.follow(arc, arc);
        }
        trail.place(pingOfLayer[layer], trail.legs - 1, lattice.offsetM[state]);
      });
    const posteriors = lattice.posteriors();
    pingOfLayer.forEach((ping, layer) => {
      trail.confidence[ping] = trail.support(trail.leg[ping], lattice, layer, posteriors);
    });
  }
}
