import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import { flagOf } from '../../../src/job/parameters.ts';
import { type SegmentParameters, segmentParameters } from './parameters.ts';

/** What `trips` and `trip_points` record of how they were cut. */
export interface SegmentFacts extends SegmentParameters {
  /** A digest of the polygons of `within`, since a file may change under its name. */
  boundary?: string;
}

const NAMES = Object.keys(segmentParameters.shape) as (keyof SegmentParameters)[];

export async function segmentFacts(parameters: SegmentParameters): Promise<SegmentFacts> {
  const { within } = parameters;
  if (!within) return parameters;
  const boundary = createHash('sha256')
    .update(JSON.stringify(await readBoundary(within)))
    .digest('hex')
    .slice(0, 16);
  return { ...parameters, within: resolve(within), boundary };
}

export function isSameCutting(a: SegmentFacts, b: SegmentFacts): boolean {
  return a.boundary === b.boundary && NAMES.every((name) => a[name] === b[name]);
}

/** As flags; empty if none is set. */
export function describeSettings(
  settings: SegmentParameters,
  isShown: (name: keyof SegmentParameters) => boolean,
): string {
  const shown = NAMES.filter((name) => settings[name] !== undefined && isShown(name));
  const text = (value: unknown): unknown => (typeof value === 'number' ? Number(value.toPrecision(6)) : value);
  return shown.map((name) => `--${flagOf(name)} ${text(settings[name])}`).join(' ');
}
