// The constants are fitted on simulated trackers in Milan, and so that Seattle and Kubička lose nothing.
import { METRES_PER_DEGREE, metresPerLonDegree, quickDistanceM, wrapDegrees } from '../../geo/distance.ts';
import { arcOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { CandidateSearch } from '../candidate-search.ts';
import { Candidates } from '../candidates.ts';
import type { Jitter } from '../screening/tracker.ts';
import { Sample } from '../screening/sample.ts';
import type { Screened } from '../screening/screen.ts';
import type { Pings } from '../trace.ts';

/** A tracker is surveyed if its jitter allows this much noise. Less than the floor is left to the decoder. */
const SUSPECT_NOISE_M = 19;
const LEAST_FLOOR_M = 9;
/** Without jitter to bear it out, no more noise is believed than this. */
const MOST_UNPROVEN_M = 32;
/** Jitter is believed up to this multiple of what the roads show: where pings lie right on them, it is only bends. */
const MOST_JITTER_MULTIPLE = 3.5;

/** The pings around one that are looked at. Both lie within the margin of a piece in the tiles plan. */
const SURVEY_WINDOW = { before: 16, after: 8 };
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
  private readonly network: Network;
  private readonly search: CandidateSearch;
  private readonly found = new Candidates();
  private readonly sample = new Sample();

  constructor(network: Network) {
    this.network = network;
    this.search = new CandidateSearch(network);
  }

  /** Writes the least noise to assume at each ping that has none yet, where it is more than ordinary. */
  fillFloors({ pings, tracker }: Screened<Pings>, floorsM: Float64Array): void {
    if (tracker.mostNoiseM < SUSPECT_NOISE_M) return;
    const reachM = Math.max(REACH_M, 2 * tracker.leastNoiseM);
    const surveyed = movingPings(pings, MOVING_SHARE * tracker.stepM).filter((ping) => floorsM[ping] === 0);
    const distancesM = surveyed.map((ping) => this.nearestRoadM(pings.lat[ping], pings.lon[ping], reachM));
    const probesM = surveyed.map(() => NaN);
    surveyed.forEach((ping, i) => {
      const first = Math.max(0, i - SURVEY_WINDOW.before);
      const end = Math.min(surveyed.length, Math.max(i + SURVEY_WINDOW.after + 1, SURVEY_WINDOW.before));
      const meanM = this.meanDistanceM(distancesM, first, end);
      if (!(meanM > CLOSE_M) && tracker.leastNoiseM < LEAST_FLOOR_M) return;
      let chanceM = 0;
      for (let k = first; k < end; k++) chanceM += (probesM[k] ||= this.probeM(pings, surveyed[k])) / (end - first);
      const noiseM = noiseFrom(meanM, chanceM, tracker);
      if (!(noiseM >= LEAST_FLOOR_M)) return;
      for (let at = i > 0 ? ping : 0; at < (surveyed[i + 1] ?? pings.count); at++) floorsM[at] ||= noiseM;
    });
  }

  /** NaN when most are off the map. */
  private meanDistanceM(distancesM: number[], first: number, end: number): number {
    const sample = this.sample.clear();
    for (let i = first; i < end; i++) sample.add(distancesM[i]);
    if (2 * sample.count <= end - first) return NaN;
    const mostM = MOST_MEDIANS * sample.median() + USUAL_DISTANCE_M;
    let sumM = USUAL_DISTANCE_M;
    for (let i = first; i < end; i++) sumM += Math.min(mostM, distancesM[i]) || 0;
    return sumM / (sample.count + 1);
  }

  /** How near a road is by chance around a ping: from two places that lie in different directions. */
  private probeM({ lat, lon }: Pings, ping: number): number {
    const north = Math.min(90, lat[ping] + PROBE_M / METRES_PER_DEGREE);
    const east = wrapDegrees(lon[ping] + Math.min(180, PROBE_M / metresPerLonDegree(lat[ping])));
    const distanceM = (atLat: number, atLon: number): number => {
      const foundM = this.nearestRoadM(atLat, atLon, REACH_M);
      return Number.isNaN(foundM) ? 2 * REACH_M : foundM;
    };
    return (distanceM(north, lon[ping]) + distanceM(lat[ping], east)) / 2;
  }

  /** NaN when none is within reach, or a ferry's line is nearer. */
  private nearestRoadM(lat: number, lon: number, reachM: number): number {
    const { search, found } = this;
    search.at(lat, lon).nearestEdges(FIRST_RADIUS_M, 1, found);
    if (found.count === 0) search.nearestEdges(reachM, 1, found);
    const isRoad = found.count > 0 && !this.network.isFerry(arcOf(found.items[0].edge, true));
    return isRoad ? found.items[0].distanceM : NaN;
  }
}

/** Those at least so far from the pings before and after. Slow ones are often in a yard that the map lacks. */
function movingPings({ count, lat, lon }: Pings, leastStepM: number): number[] {
  const moving: number[] = [];
  let last = -1;
  let hasMoved = true;
  for (let ping = 0; ping < count; ping++) {
    if (Number.isNaN(lat[ping])) continue;
    const moves = last < 0 || quickDistanceM(lat[last], lon[last], lat[ping], lon[ping]) >= leastStepM;
    if (last >= 0 && hasMoved && moves) moving.push(last);
    hasMoved = moves;
    last = ping;
  }
  if (last >= 0 && hasMoved) moving.push(last);
  return moving;
}

/** `meanM` is how near the pings are to a road, and `chanceM` how near any place around them is. */
function noiseFrom(meanM: number, chanceM: number, { leastNoiseM, mostNoiseM }: Jitter): number {
  // The nearest road is the right one or one that happens to be near: their rates add up.
  const byRoadsM = 1 / Math.max(0, 1 / meanM - 1 / chanceM);
  // Where roads are few, they tell the noise well by themselves.
  const multiple = Math.min(MOST_JITTER_MULTIPLE, 1 + 9 * (meanM / chanceM) ** 2);
  const byJitterM = Math.min(leastNoiseM, multiple * byRoadsM);
  return Math.min(mostNoiseM, Math.max(Math.min(byRoadsM, MOST_UNPROVEN_M), byJitterM));
}
