import Flatbush from 'flatbush';
import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../geo/distance.ts';
import type { Position } from '../network/graph.ts';
import type { Course } from './course.ts';

/** A longer step is a silence, and says nothing of the roads. */
export const LONGEST_STEP_M = 1000;

/** Metres east and north of some place in the area. */
export type Point = readonly [x: number, y: number];

/** A course's own pings as a line, whatever the roads. */
export interface Track {
  course: Course;
  points: Point[];
  /** By ping, the length of the line so far. */
  atM: number[];
}

/** Where a track passes a place, and its direction there as a unit vector. */
export interface Pass {
  track: Track;
  /** The ping before. */
  ping: number;
  atM: number;
  awayM: number;
  heading: Point;
}

/** Finds who came by a place. */
export class Passers {
  readonly tracks: Track[];
  private readonly origin: Position;
  private readonly steps: Pick<Pass, 'track' | 'ping' | 'heading'>[] = [];
  private readonly index: Flatbush | undefined;

  constructor(courses: Course[]) {
    this.origin = { lat: courses[0]?.drive.trace.lat[0], lon: courses[0]?.drive.trace.lon[0] };
    this.tracks = courses.map((course) => {
      const { lat, lon } = course.drive.trace;
      const track = { course, points: Array.from(lat, (_, ping) => this.pointAt(lat[ping], lon[ping])), atM: [0] };
      for (let ping = 0; ping + 1 < lat.length; ping++) {
        const stepM = apartM(track.points[ping], track.points[ping + 1]);
        track.atM.push(track.atM[ping] + stepM);
        if (stepM > 0 && stepM <= LONGEST_STEP_M) this.steps.push({ track, ping, heading: headingOf(track, ping) });
      }
      return track;
    });
    if (this.steps.length === 0) return;
    this.index = new Flatbush(this.steps.length);
    for (const { track, ping } of this.steps) {
      const [[ax, ay], [bx, by]] = [track.points[ping], track.points[ping + 1]];
      this.index.add(Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by));
    }
    this.index.finish();
  }

  pointAt(lat: number, lon: number): Point {
    const { origin } = this;
    return [wrapDegrees(lon - origin.lon) * metresPerLonDegree(origin.lat), (lat - origin.lat) * METRES_PER_DEGREE];
  }

  positionOf([x, y]: Point): Position {
    const { origin } = this;
    return {
      lat: origin.lat + y / METRES_PER_DEGREE,
      lon: wrapDegrees(origin.lon + x / metresPerLonDegree(origin.lat)),
    };
  }

  /** The nearest pass of each track that comes within reach, in a direction that is wanted. */
  near([x, y]: Point, reachM: number, isWanted: (heading: Point) => boolean): Pass[] {
    const nearest = new Map<Track, Pass>();
    for (const step of Uint32Array.from(
      this.index?.search(x - reachM, y - reachM, x + reachM, y + reachM) ?? [],
    ).sort()) {
      const { track, ping, heading } = this.steps[step];
      if (!isWanted(heading)) continue;
      const eastM = x - track.points[ping][0];
      const northM = y - track.points[ping][1];
      const inM = Math.max(
        0,
        Math.min(track.atM[ping + 1] - track.atM[ping], eastM * heading[0] + northM * heading[1]),
      );
      const awayM = Math.sqrt((eastM - inM * heading[0]) ** 2 + (northM - inM * heading[1]) ** 2);
      if (awayM < (nearest.get(track)?.awayM ?? reachM)) {
        nearest.set(track, { track, ping, atM: track.atM[ping] + inM, awayM, heading });
      }
    }
    return [...nearest.values()];
  }
}

export const apartM = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** From a ping to the next. */
export function headingOf({ points, atM }: Track, ping: number): Point {
  const stepM = atM[ping + 1] - atM[ping];
  return [(points[ping + 1][0] - points[ping][0]) / stepM, (points[ping + 1][1] - points[ping][1]) / stepM];
}

/** The first and the last ping within so many metres of a pass. The first is after the last if there is none. */
export function pingsAround({ track, ping, atM }: Pass, reachM: number): [first: number, last: number] {
  let [first, last] = [ping + 1, ping];
  while (first > 0 && atM - track.atM[first - 1] <= reachM) first--;
  while (last + 1 < track.atM.length && track.atM[last + 1] - atM <= reachM) last++;
  return [first, last];
}
