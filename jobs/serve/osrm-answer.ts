// The answer of OSRM's match service.
import simplify from 'simplify-js';
import { polylineCodec } from '../../src/formats/features/polyline.ts';
import { RADIANS_PER_DEGREE } from '../../src/geo/distance.ts';
import type { Network } from '../../src/network/network.ts';
import type { Matching } from './matchings.ts';
import { type Annotation, ANNOTATIONS, type OsrmRequest } from './osrm-request.ts';
import { Refusal } from './refusal.ts';
import type { RoadDetails } from './road-details.ts';
import { RouteWalker, type Step } from './route-walker.ts';

/** The simplified line is right to a pixel on a map of this many across that shows all of it. */
const OVERVIEW_PIXELS = 600;
/** A point that is less sure than this has an alternative. */
const SURE = 0.95;

type Place = { lat: number; lon: number };

const tenths = (value: number): number => Math.round(value * 10) / 10;
const thousandths = (value: number): number => Math.round(value * 1000) / 1000;
const location = ({ lon, lat }: Place): number[] => [Math.round(lon * 1e6) / 1e6, Math.round(lat * 1e6) / 1e6];
const secondsOf = ({ lengthM, speedMps }: Step): number => lengthM / speedMps;

export class OsrmAnswerer {
  constructor(
    private readonly network: Network,
    private readonly details: RoadDetails,
  ) {}

  answer(request: OsrmRequest, matchings: Matching[]): object {
    const annotations = this.annotationsFor(request);
    return {
      code: 'Ok',
      matchings: matchings.map((matching) => this.route(request, annotations, matching)),
      tracepoints: request.skip_waypoints === 'true' ? undefined : this.tracepoints(request, matchings),
    };
  }

  private annotationsFor({ annotations }: OsrmRequest): readonly Annotation[] {
    const hasNodes = this.details.nodeOfVertex !== undefined;
    if (annotations === true) return ANNOTATIONS.filter((name) => hasNodes || name !== 'nodes');
    if (hasNodes || !annotations.includes('nodes')) return annotations;
    throw new Refusal(
      'InvalidOptions',
      'annotations=nodes needs roads from OpenStreetMap, and these are an edge list.',
    );
  }

  private route(request: OsrmRequest, annotations: readonly Annotation[], { passages, points }: Matching): object {
    const { waypoints, overview } = request;
    const stops = waypoints ? points.filter(({ index }) => waypoints.has(index)) : points;
    const walker = new RouteWalker(this.network, passages, stops[0]);
    const line: Place[] = [stops[0]];
    const legs = stops.slice(1).map((stop, i) => {
      const steps = walker.legTo(stop);
      let [lengthM, timeS] = [0, 0];
      for (const step of steps) {
        line.push(step);
        lengthM += step.lengthM;
        timeS += secondsOf(step);
      }
      return {
        distance: tenths(lengthM),
        duration: tenths(timeS),
        weight: tenths(timeS),
        summary: '',
        steps: [],
        annotation: annotations.length > 0 ? this.annotation(annotations, steps) : undefined,
        geometry: overview === 'by_legs' ? geometryOf(request, [stops[i], ...steps]) : undefined,
      };
    });
    const duration = tenths(legs.reduce((sum, leg) => sum + leg.duration, 0));
    const drawn = overview === 'full' ? line : overview === 'simplified' && simplified(line);
    return {
      confidence: thousandths(meanConfidence(passages.slice(stops[0].passage, stops[stops.length - 1].passage + 1))),
      distance: tenths(legs.reduce((sum, leg) => sum + leg.distance, 0)),
      duration,
      weight: duration,
      weight_name: 'duration',
      geometry: drawn ? geometryOf(request, drawn) : undefined,
      legs,
    };
  }

  private annotation(names: readonly Annotation[], steps: Step[]): object {
    const annotation: Record<string, unknown> = {};
    for (const name of names) {
      if (name === 'nodes') {
        const nodes = this.details.nodeOfVertex!;
        annotation.nodes = [nodes[steps[0].fromVertex], ...steps.map(({ toVertex }) => nodes[toVertex])];
      } else if (name === 'distance') annotation.distance = steps.map(({ lengthM }) => thousandths(lengthM));
      else if (name === 'speed') annotation.speed = steps.map(({ speedMps }) => tenths(speedMps));
      else if (name === 'datasources') {
        annotation.datasources = steps.map(() => 0);
        annotation.metadata = { datasource_names: [`${this.network.profile} profile`] };
      } else annotation[name] = steps.map((step) => thousandths(secondsOf(step)));
    }
    return annotation;
  }

  private tracepoints({ trace, waypoints, generate_hints }: OsrmRequest, matchings: Matching[]): (object | null)[] {
    const { names, nameOfEdge } = this.details;
    const tracepoints = trace.lat.map((): object | null => null);
    matchings.forEach(({ passages, points }, number) => {
      let count = 0;
      for (const point of points) {
        tracepoints[point.index] = {
          location: location(point),
          name: names[nameOfEdge[passages[point.passage].edge]],
          distance: thousandths(point.distanceM),
          hint: generate_hints === 'true' ? '' : undefined,
          matchings_index: number,
          waypoint_index: !waypoints || waypoints.has(point.index) ? count++ : null,
          alternatives_count: point.confidence < SURE ? 1 : 0,
        };
      }
    });
    return tracepoints;
  }
}

/** By length, with a metre added to each passage so that a route of no length has one too. */
function meanConfidence(passages: Matching['passages']): number {
  const rightM = passages.reduce((sum, { confidence, lengthM }) => sum + confidence * (lengthM + 1), 0);
  return rightM / passages.reduce((sum, { lengthM }) => sum + lengthM + 1, 0);
}

function geometryOf({ geometries }: OsrmRequest, line: Place[]): unknown {
  if (geometries === 'geojson') return { type: 'LineString', coordinates: line.map(location) };
  return polylineCodec().encode(
    line.map(({ lat, lon }) => [lat, lon]),
    geometries === 'polyline6' ? 6 : 5,
  );
}

function simplified(line: Place[]): Place[] {
  const eastScale = Math.cos(line[0].lat * RADIANS_PER_DEGREE);
  const flat = line.map((place) => ({ x: place.lon * eastScale, y: place.lat, place }));
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of flat) {
    west = Math.min(west, x);
    east = Math.max(east, x);
    south = Math.min(south, y);
    north = Math.max(north, y);
  }
  const kept = simplify(flat, Math.max(east - west, north - south) / OVERVIEW_PIXELS, true) as typeof flat;
  return kept.map(({ place }) => place);
}
