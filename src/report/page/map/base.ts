// The base map: the roads and zones of the user's own tables.
import L, { type LatLngTuple } from 'leaflet';
import { unpackLine } from '../../packed-line.ts';
import type { BaseMap } from '../../payload.ts';
import { groupBy } from '../tally.ts';
import { Lines } from './lines.ts';
import type { Label } from './marks.ts';
import { paintStreetNames } from './street-names.ts';
import type { Surface } from './surface.ts';

export interface Area {
  name: string;
  centre: LatLngTuple;
  rings: LatLngTuple[][];
  bounds: L.LatLngBounds;
}

export interface Base extends Omit<BaseMap, 'zones'> {
  roadLines: Lines;
  /** By layer, then by name; large areas first, so that small ones are drawn on top. */
  layers: Map<string, Map<string, Area>>;
}

/** By rank. */
const ROAD_PENS = [
  { colour: '#c2c6cc', width: 1.5 },
  { colour: '#d5d8dc', width: 0.9 },
  { colour: '#e0e2e5', width: 0.55 },
];

export function prepareBase({ zones, ...base }: BaseMap): Base {
  const sizeOf = ({ bounds }: Area): number => bounds.getSouthWest().distanceTo(bounds.getNorthEast());
  const drawable = zones.filter(({ rings }) => rings.length > 0);
  const layers = [...groupBy(drawable, (zone) => zone.layer)].map(([layer, members]) => {
    const areas = members.map(({ name, lat, lon, rings: packed }): Area => {
      const rings = packed.map(unpackLine);
      return { name, centre: [lat, lon], rings, bounds: L.latLngBounds(rings.flat()) };
    });
    return [layer, new Map(areas.sort((a, b) => sizeOf(b) - sizeOf(a)).map((area) => [area.name, area]))] as const;
  });
  return { ...base, roadLines: new Lines(base.roads.lines), layers: new Map(layers) };
}

/** How much wider than at a city's zoom a road is drawn. */
export function widening(zoom: number): number {
  return Math.max(0.6, Math.min(7, 1.45 ** (zoom - 13)));
}

export function paintBase(surface: Surface, base: Base, areas: Area[], overTiles: boolean): void {
  const { pen, at, zoom } = surface;
  const outlines = new Path2D();
  for (const ring of areas.flatMap((area) => area.rings)) {
    ring.forEach((vertex, i) => (i === 0 ? outlines.moveTo(...at(vertex)) : outlines.lineTo(...at(vertex))));
  }
  if (!overTiles) {
    pen.fillStyle = '#fcfcfb';
    pen.fill(outlines, 'evenodd');
  }
  const byRank = groupBy(base.roadLines.visible(surface), (road) => base.roads.ranks[road]);
  for (const rank of [2, 1, 0]) {
    pen.strokeStyle = overTiles ? 'rgba(90, 100, 115, 0.3)' : ROAD_PENS[rank].colour;
    pen.lineWidth = ROAD_PENS[rank].width * widening(zoom);
    base.roadLines.stroke(surface, byRank.get(rank) ?? []);
  }
  pen.strokeStyle = '#a9aebc';
  pen.lineWidth = 0.8;
  pen.stroke(outlines);
  // Tiles bring their own names, and a map of zones reads better without.
  if (overTiles || areas.length > 0) return;
  paintStreetNames(surface, base.roadLines, base.roads.names, 9 + 0.7 * widening(zoom));
}

/** The names of the areas that are wide enough on the screen to hold one. */
export function areaLabels({ at }: Surface, areas: Area[]): Label[] {
  const widthPx = ({ bounds }: Area): number => at([0, bounds.getEast()])[0] - at([0, bounds.getWest()])[0];
  return areas
    .filter((area) => widthPx(area) > 30 + 5 * area.name.length)
    .map((area) => ({ place: area.centre, text: area.name }));
}

/** The box around the places, or around most of them where a few strays would shrink the rest. */
export function boundsOfMost(places: LatLngTuple[], strayShare = 0.02): L.LatLngBounds | undefined {
  if (places.length === 0) return undefined;

  const [lats, lons] = [0, 1].map((axis) => Float64Array.from(places, (place) => place[axis]!).sort());
  const [all, most] = [0, Math.floor(places.length * strayShare)].map((strays) =>
    L.latLngBounds([lats[strays], lons[strays]], [lats.at(-1 - strays)!, lons.at(-1 - strays)!]),
  );
  return most.pad(0.35).contains(all) ? all : most;
}

export function boundsOfAreas(areas: Area[]): L.LatLngBounds | undefined {
  const corners = areas.flatMap(({ bounds }) => [bounds.getSouthWest(), bounds.getNorthEast()]);
  return corners.length > 0 ? L.latLngBounds(corners) : undefined;
}

export function boundsOfBase({ roads, layers }: Base): L.LatLngBounds | undefined {
  const starts = roads.lines.flatMap((line) => unpackLine(line.slice(0, 2)));
  return boundsOfMost(starts) ?? boundsOfAreas([...layers.values()].flatMap((areas) => [...areas.values()]));
}
