import L, { type LatLngTuple } from 'leaflet';
import type { Area } from './base.ts';
import type { Label } from './marks.ts';
import { type Paint, project, type Surface } from './surface.ts';

/** Roads show through a shaded area. */
export const SHADE_OPACITY = 0.75;

/** What lies under the pointer: a title and details, and what a click does. */
export interface Found {
  lines: string[];
  choose?: () => void;
}

/** What a view shows on the base map. */
export interface Scene {
  /** The layer of zones that is outlined; none when missing. */
  zoneLayer?: string;
  shaded?: { area: Area; colour: string; found: Found; chosen?: boolean }[];
  /** The shaded areas are neighbours, which a white line parts better than a dark one. */
  adjoining?: boolean;
  paint?: Paint;
  /** The most important first. */
  labels?: (surface: Surface) => Label[];
  /** `reach` is how near the pointer must be, in projected units. */
  find?: (place: LatLngTuple, reach: number) => Found | undefined;
}

export function nearestOf<T>(
  things: readonly T[],
  placeOf: (thing: T) => LatLngTuple,
  place: LatLngTuple,
  reach: number,
): T | undefined {
  const [x, y] = project(place);
  let [best, bestDistance]: [T | undefined, number] = [undefined, reach];
  for (const thing of things) {
    const [itsX, itsY] = project(placeOf(thing));
    const distance = Math.hypot(itsX - x, itsY - y);
    if (distance < bestDistance) [best, bestDistance] = [thing, distance];
  }
  return best;
}

/** Leaflet reads a string as HTML, so a tooltip is always built from text nodes. */
export function tooltipOf({ lines }: Found): HTMLElement {
  const box = L.DomUtil.create('div');
  for (const [i, line] of lines.entries()) L.DomUtil.create(i === 0 ? 'b' : 'div', '', box).textContent = line;
  return box;
}
