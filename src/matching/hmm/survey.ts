// The constants are fitted on simulated trackers in Milan, and so that Seattle and Kubička lose nothing.
import { METRES_PER_DEGREE, metresPerLonDegree, quickDistanceM, wrapDegrees } from '../../geo/distance.ts';
import { arcOf } from '../../network/arc.ts';
import { withRoom } from '../../network/arrays.ts';
import type { Graph } from '../../network/graph.ts';
import { maxInt, minInt, type int } from '../../network/int.ts';
import { CandidateSearch } from '../candidate-search.ts';
import { Candidates } from '../candidates.ts';
import { Sample } from '../screening/sample.ts';
import type { Trip } from '../trip.ts';

/** A tracker is surveyed if its jitter allows this much noise. Less than the floor is left to the decoder. */
const SUSPECT_NOISE_M = 19;
const LEAST_FLOOR_M = 9;
/** Without jitter to bear it out, no more noise is believed than this. */
const MOST_UNPROVEN_M = 32;
/** Jitter is believed up to this multiple of what the roads show: where pings lie right on them, it is only bends. */
const MOST_JITTER_MULTIPLE = 3.5;

/** The pings around one that are looked at. Both lie within the margin of a piece in the tiles plan. */
const WINDOW_BEFORE = 16;
const WINDOW_AFTER = 8;
/** A ping is looked at if it is this share of the usual step from both its neighbours. */
const MOVING_SHARE = 0.4;
const FIRST_RADIUS_M = 25;
/** A ping further than this from any road is off the map, unless the jitter says that the noise is as large. */
const REACH_M = 100;
const PROBE_M = 110;
/** A distance counts for at most so many times the median around it, so that one stray ping is no noise. */
const MOST_MEDIANS = 4;
const USUAL_DISTANCE_M = 5;
/** Up to this mean distance, other roads make no difference that is worth the probes. */
const CLOSE_M = 7;

/**
 * Finds coarse noise before decoding, which could not follow the pings to measure it. The jitter gives a range, and
 * the pings' distances to the nearest road choose within it. Pings that lie smoothly beside the roads are not noisy:
 * they have left the map.
 */
export class Survey {
  private readonly graph: Graph;
  private readonly search: CandidateSearch;
  private readonly found = new Candidates();
  private readonly sample = new Sample();
  /** The pings that are looked at, with the distance to a road of each and of its probes. */
  private pings = new Int32Array(64);
  private distancesM = new Float64Array(64);
  private probesM = new Float64Array(64);

  constructor(graph: Graph) {
    this.graph = graph;
    this.search = new CandidateSearch(graph, false);
  }

  /** Writes the least noise to assume at each ping that has none yet, where it is more than ordinary. */
  fillFloors(trip: Trip): void {
    if (trip.tracker.mostNoiseM < SUSPECT_NOISE_M) return;
    const count = this.choosePings(trip);
    const { pings } = this;
    const floorsM = trip.noiseFloorM;
    const distancesM = (this.distancesM = withRoom(this.distancesM, count));
    const probesM = (this.probesM = withRoom(this.probesM, count)).fill(NaN, 0, count);
    const reachM = Math.max(REACH_M, 2 * trip.tracker.leastNoiseM);
    for (let i = 0; i < count; i++) distancesM[i] = this.nearestRoadM(trip.lat[pings[i]], trip.lon[pings[i]], reachM);
    for (let i = 0; i < count; i++) {
      const first = maxInt(0, i - WINDOW_BEFORE);
      const end = minInt(count, maxInt(i + WINDOW_AFTER + 1, WINDOW_BEFORE));
      const meanM = this.meanDistanceM(first, end);
      if (!(meanM > CLOSE_M) && trip.tracker.leastNoiseM < LEAST_FLOOR_M) continue;
      let chanceM: number = 0;
      for (let k = first; k < end; k++) {
        if (Number.isNaN(probesM[k])) probesM[k] = this.probeM(trip.lat[pings[k]], trip.lon[pings[k]]);
        chanceM += probesM[k] / (end - first);
      }
      const noiseM = noiseFrom(meanM, chanceM, trip);
      if (!(noiseM >= LEAST_FLOOR_M)) continue;
      const next = i + 1 < count ? pings[i + 1] : trip.count;
      for (let ping = i > 0 ? pings[i] : 0; ping < next; ping++) if (floorsM[ping] === 0) floorsM[ping] = noiseM;
    }
  }

  /** Those well apart from the pings before and after. Slow ones are often in a yard that the map lacks. */
  private choosePings(trip: Trip): int {
    const { lat, lon, noiseFloorM } = trip;
    const pings = (this.pings = withRoom(this.pings, trip.count));
    let count = 0;
    let last = -1;
    let hasMoved = true;
    for (let ping = 0; ping < trip.count; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      const moves =
        last < 0 || quickDistanceM(lat[last], lon[last], lat[ping], lon[ping]) >= MOVING_SHARE * trip.tracker.stepM;
      if (last >= 0 && hasMoved && moves && noiseFloorM[last] === 0) pings[count++] = last;
      hasMoved = moves;
      last = ping;
    }
    if (last >= 0 && hasMoved && noiseFloorM[last] === 0) pings[count++] = last;
    return count;
  }

  /** NaN when most are off the map. */
  private meanDistanceM(first: int, end: int): number {
    const { distancesM } = this;
    const sample = this.sample.clear();
    for (let i = first; i < end; i++) sample.add(distancesM[i]);
    if (2 * sample.count <= end - first) return NaN;
    const mostM = MOST_MEDIANS * sample.median() + USUAL_DISTANCE_M;
    let sumM: number = USUAL_DISTANCE_M;
    for (let i = first; i < end; i++) sumM += Math.min(mostM, distancesM[i]) || 0;
    return sumM / (sample.count + 1);
  }

  /** How near a road is by chance around a ping: from two places that lie in different directions. */
  private probeM(lat: number, lon: number): number {
    const northM = this.nearestRoadM(Math.min(90, lat + PROBE_M / METRES_PER_DEGREE), lon, REACH_M);
    const eastM = this.nearestRoadM(lat, wrapDegrees(lon + Math.min(180, PROBE_M / metresPerLonDegree(lat))), REACH_M);
    return ((Number.isNaN(northM) ? 2 * REACH_M : northM) + (Number.isNaN(eastM) ? 2 * REACH_M : eastM)) / 2;
  }

  /** NaN when none is within reach, or a ferry's line is nearer. */
  private nearestRoadM(lat: number, lon: number, reachM: number): number {
    const { search, found } = this;
    search.at(lat, lon).nearestEdges(FIRST_RADIUS_M, 1, found);
    if (found.count === 0) search.nearestEdges(reachM, 1, found);
    const isRoad = found.count > 0 && !this.graph.isFerry(arcOf(found.items[0].edge, true));
    return isRoad ? found.items[0].distanceM : NaN;
  }
}

/** `meanM` is how near the pings are to a road, and `chanceM` how near any place around them is. */
function noiseFrom(meanM: number, chanceM: number, trip: Trip): number {
  const { leastNoiseM, mostNoiseM } = trip.tracker;
  // The nearest road is the right one or one that happens to be near: their rates add up.
  const byRoadsM = 1 / Math.max(0, 1 / meanM - 1 / chanceM);
  // Where roads are few, they tell the noise well by themselves.
  const multiple = Math.min(MOST_JITTER_MULTIPLE, 1 + 9 * (meanM / chanceM) ** 2);
  const byJitterM = Math.min(leastNoiseM, multiple * byRoadsM);
  return Math.min(mostNoiseM, Math.max(Math.min(byRoadsM, MOST_UNPROVEN_M), byJitterM));
}
