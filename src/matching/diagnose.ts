import { distanceM } from '../geo/distance.ts';
import { UNITS_PER_DEGREE } from '../network/layout.ts';
import type { Network } from '../network/network.ts';
import { CandidateSearch } from './candidate-search.ts';
import { Candidates } from './candidates.ts';
import type { Trace } from './trace.ts';

const SAMPLE_PINGS = 200;
const SAMPLE_VERTICES = 2000;
const NEAR_M = 200;
/** With this share of the pings near a road, pings and map belong together, though the map may be a small cut. */
const FITTING_SHARE = 0.02;

/** At most `size` indices, evenly spread below `count`. */
function spread(count: number, size: number): number[] {
  const taken = Math.min(count, size);
  return Array.from({ length: taken }, (_, i) => Math.floor((i * count) / taken));
}

export interface Mismatch {
  cause: 'no roads' | 'swapped' | 'elsewhere';
  /** It holds no coordinates. */
  message: string;
}

/**
 * Says why pings cannot be matched on a network at all: swapped coordinates, or a map of somewhere else.
 * Gives undefined when they fit.
 */
export function diagnoseMismatch(network: Network, pings: Pick<Trace, 'lat' | 'lon'>): Mismatch | undefined {
  if (network.edgeCount === 0) return { cause: 'no roads', message: 'The road network has no edges.' };
  const sample = spread(pings.lat.length, SAMPLE_PINGS)
    .map((ping) => [pings.lat[ping] ?? NaN, pings.lon[ping] ?? NaN])
    .filter(([lat, lon]) => Number.isFinite(lat + lon));
  if (sample.length === 0) return undefined;

  const search = new CandidateSearch(network, false);
  const found = new Candidates();
  const isNearRoad = (lat: number, lon: number): boolean => {
    if (Math.abs(lat) > 90 || Math.abs(lon) > 180) return false;
    search.at(lat, lon).nearestEdges(NEAR_M, 1, found);
    return found.count > 0;
  };
  const enough = FITTING_SHARE * sample.length;
  if (sample.filter(([lat, lon]) => isNearRoad(lat, lon)).length >= enough) return undefined;
  if (sample.filter(([lat, lon]) => isNearRoad(lon, lat)).length >= enough) {
    return {
      cause: 'swapped',
      message:
        'Latitude and longitude look swapped, in the pings or in the roads: the pings lie on the roads only when the two are exchanged.',
    };
  }

  const { vertexLat, vertexLon } = network.arrays;
  const vertices = spread(vertexLat.length, SAMPLE_VERTICES);
  const gapsM = sample.map(([lat, lon]) =>
    Math.min(
      ...vertices.map((v) => distanceM(lat, lon, vertexLat[v] / UNITS_PER_DEGREE, vertexLon[v] / UNITS_PER_DEGREE)),
    ),
  );
  const medianKm = gapsM.sort((a, b) => a - b)[gapsM.length >> 1] / 1000;
  const about = Number(medianKm.toPrecision(2)).toLocaleString('en');
  return {
    cause: 'elsewhere',
    message: `The pings lie about ${about} km from the roads: is this the map of another place?`,
  };
}
