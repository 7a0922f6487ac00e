import { withRoom } from '../../network/arrays.ts';
import type { Graph } from '../../network/graph.ts';
import type { int } from '../../network/int.ts';
import { Assembler } from '../assemble.ts';
import { CandidateSearch } from '../candidate-search.ts';
import { Screen } from '../screening/screen.ts';
import { OFF_NETWORK, OUTLIER, Trail } from '../trail.ts';
import { Confidence } from './confidence.ts';
import { TEMPERATURE } from './doubts.ts';
import { Layers } from './layers.ts';
import * as moves from './moves.ts';
import { Observer } from './observations.ts';
import { WINDOW_M, isAtRest, projectOntoTrail, rescueOutliers } from './placement.ts';
import { buildWithEffort } from './rewind.ts';
import type { Settings } from './settings.ts';
import { Settler } from './settler.ts';
import { Survey } from './survey.ts';
import { Trip } from '../trip.ts';

/** More pings than this in one place beside the route are a stay off the network, not a stray position. */
const MOST_STRAY_PINGS = 5;

/**
 * Thins a trip's pings, builds the lattice, decodes it, lays the route, and rates it. This class and all that it
 * imports are also compiled to WebAssembly: docs/code.md says what such code may use.
 */
export class Decoder {
  private readonly graph: Graph;
  private readonly settings: Settings;
  private readonly trip: Trip;
  private readonly search: CandidateSearch;
  private readonly screen: Screen;
  private readonly survey: Survey;
  private readonly observer: Observer;
  private readonly layers: Layers;
  private readonly trail: Trail;
  private readonly confidence: Confidence;
  private readonly settler: Settler;
  private readonly assembler: Assembler;
  private packed = new Float64Array(1024);
  /** By layer, the leg of its state in the best path. */
  private legs = new Int32Array(64);

  constructor(graph: Graph, settings: Settings) {
    const trip = new Trip();
    const observer = new Observer(trip, settings);
    const layers = new Layers(graph, observer, settings);
    const trail = new Trail(graph);
    this.graph = graph;
    this.settings = settings;
    this.trip = trip;
    this.search = new CandidateSearch(graph, false);
    this.screen = new Screen(settings);
    this.survey = new Survey(graph);
    this.observer = observer;
    this.layers = layers;
    this.trail = trail;
    this.confidence = new Confidence(layers, trail, settings.usualMps);
    this.settler = new Settler(trail);
    this.assembler = new Assembler(trail);
  }

  /** Gives the array into which the next trace is to be packed. */
  reserve(length: int): Float64Array {
    return (this.packed = withRoom(this.packed, length));
  }

  /** Gives the table of that trace's match, which lasts until the next call. */
  decode(): Float64Array {
    const { trip, trail, layers } = this;
    trip.unpack(this.packed);
    this.screen.screen(trip);
    if (Number.isNaN(this.settings.noiseM)) this.survey.fillFloors(trip);
    trail.clear(trip.count);
    this.observer.begin();
    layers.clear(trip.tracker.intervalS);
    buildWithEffort(this.observer, layers);
    const path = layers.lattice.bestPath();
    this.layRoute(path);
    this.placePings(path);
    this.confidence.rateLegs(path, this.legs);
    rescueOutliers(trip, trail, this.search);
    this.settler.settle(trip.count);
    this.placeStalePings();
    this.noteNoise();
    trail.clockTrusted = trip.tracker.clockTrusted;
    trail.blindShare = trip.tracker.blindShare;
    return this.assembler.assemble(trip.count, trip.lat, trip.lon, trip.time);
  }

  /** Each gets its position back, which is that of the last ping before it, and that ping's place. */
  private placeStalePings(): void {
    const { lat, stale } = this.trip;
    for (let i = 0; i < stale.length; i++) {
      let last = stale[i] - 1;
      while (Number.isNaN(lat[last])) last--;
      lat[stale[i]] = lat[last];
      this.trail.placeAs(stale[i], last);
    }
  }

  /** In whole centimetres, so that the pieces of a trip add up to the same mean as the whole. */
  private noteNoise(): void {
    const { firstPings } = this.observer;
    const { count, lat } = this.trip;
    const { noiseM } = this.trail;
    for (let layer = 0; layer < firstPings.length; layer++) {
      const end = layer + 1 < firstPings.length ? firstPings[layer + 1] : count;
      const roundedM = Math.round(100 * this.layers.noiseM[layer]) / 100;
      for (let ping = firstPings[layer]; ping < end; ping++) if (!Number.isNaN(lat[ping])) noiseM[ping] = roundedM;
    }
  }

  private layRoute(path: Int32Array): void {
    const { trail } = this;
    const { lattice } = this.layers;
    const { drives } = this.layers.linker;
    const legs = (this.legs = withRoom(this.legs, lattice.layers));
    for (let layer = 0; layer < lattice.layers; layer++) {
      const state = path[layer];
      const move = lattice.labelOf(state);
      if (move === moves.BEGIN) {
        trail.beginPart(lattice.arc[state]);
      } else if (moves.isDrive(move)) {
        if (move & moves.U_TURN) trail.turnRound(lattice.offsetM[path[layer - 1]]);
        const link = lattice.bestLinkTo(state);
        for (let i = move & moves.U_TURN ? 1 : 0; i < drives.arcsOf(link); i++) {
          const arc = drives.arcOf(link, i);
          trail.follow(arc, this.graph.stageAfter(trail.stage[trail.legs - 1], arc));
        }
      }
      legs[layer] = trail.legs - 1;
    }
  }

  private placePings(path: Int32Array): void {
    const { trip, trail, legs } = this;
    const { lattice } = this.layers;
    const { firstPings } = this.observer;
    const posteriors = lattice.posteriors(TEMPERATURE);
    for (let layer = 0; layer < lattice.layers; layer++) {
      const state = path[layer];
      const move = lattice.labelOf(state);
      const first = firstPings[layer];
      const end = layer + 1 < lattice.layers ? firstPings[layer + 1] : trip.count;
      if (move === moves.OUTLIER || move === moves.OFF_NETWORK) {
        const isStray =
          move === moves.OUTLIER
            ? this.positionsAmong(first, end) <= MOST_STRAY_PINGS
            : layer === 0 && lattice.layers > 1 && lattice.labelOf(path[1]) === moves.BEGIN;
        for (let ping = first; ping < end; ping++) {
          if (!Number.isNaN(trip.lat[ping])) trail.status[ping] = isStray ? OUTLIER : OFF_NETWORK;
        }
        continue;
      }
      const windowM = Math.max(WINDOW_M, 3 * this.layers.noiseM[layer]);
      const confidence = trail.support(legs[layer], lattice, layer, posteriors);
      for (let ping = first; ping < end; ping++) {
        if (Number.isNaN(trip.lat[ping])) continue;
        trail.place(ping, legs[layer], lattice.offsetM[state]);
        trail.confidence[ping] = confidence;
        if (trip.stayEnd[first] >= 0 && isAtRest(trip, ping, first, layer === 0, layer === lattice.layers - 1))
          continue;
        if (end - first > 1 || move === moves.STAND)
          projectOntoTrail(trip, ping, trail, this.search, windowM, trail.alongM[ping]);
      }
    }
  }

  private positionsAmong(first: int, end: int): int {
    let count = 0;
    for (let ping = first; ping < end; ping++) if (!Number.isNaN(this.trip.lat[ping])) count++;
    return count;
  }
}
