import type { LatLngBounds, LatLngTuple } from 'leaflet';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { unpackLine } from '../../packed-line.ts';
import type { Rules, Trip } from '../../payload.ts';
import { linkTo } from '../address.ts';
import { BLUE, GREY } from '../colours.ts';
import { hasSection, useReport, useSection } from '../data.ts';
import { counted, formatLength } from '../format.ts';
import { boundsOfMost, widening } from '../map/base.ts';
import { Lines } from '../map/lines.ts';
import { MapView } from '../map/map-view.tsx';
import { drawMark } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import { type Key, Legend } from '../parts/legend.tsx';

interface Content {
  scene: Scene;
  bounds?: LatLngBounds;
  keys: Key[];
}

/** The sampled routes, or else the sites, or else the base map alone. */
export function OverviewMap(): JSX.Element | null {
  const { base } = useReport();
  const section = useSection(hasSection('trips') ? 'trips' : 'rules');
  const content = useMemo((): Content | undefined => {
    if (section && 'trips' in section) return routes(section.trips);
    if (section?.sites.length) return sites(section.sites);
    const [zoneLayer] = base.layers.keys();
    const keys: Key[] = [];
    if (base.roads.lines.length > 0) keys.push({ shape: 'line', colour: '#c2c6cc', label: 'Roads' });
    if (zoneLayer !== undefined) keys.push({ shape: 'thin', colour: GREY, label: `Zones of ${zoneLayer}` });
    const areas = [...(base.layers.get(zoneLayer)?.values() ?? [])];
    const labels = areas.length > 40 ? [] : areas.map(({ centre, name }) => ({ place: centre, text: name }));
    return keys.length > 0 ? { scene: { zoneLayer, labels: () => labels }, keys } : undefined;
  }, [base, section]);
  if (section === undefined) return <div class="map-view" aria-busy="true" />;
  if (!content) return null;
  return (
    <MapView label="Map of the data" scene={content.scene} bounds={content.bounds}>
      <Legend keys={content.keys} />
    </MapView>
  );
}

function routes(trips: Trip[]): Content {
  const matched = trips.some((trip) => trip.route.length > 0);
  const parts = trips.flatMap((trip) => (matched ? trip.route : [trip.pings.line]).map((line) => ({ trip, line })));
  const lines = new Lines(parts.map((part) => part.line));
  const starts = parts.flatMap((part) => unpackLine(part.line.slice(0, 2)));
  const opacity = Math.max(0.22, Math.min(0.9, 4 / Math.sqrt(parts.length)));
  return {
    bounds: boundsOfMost(
      parts.flatMap((part) => unpackLine(part.line)),
      parts.length > 100 ? 0.03 : 0,
    ),
    keys: [
      {
        shape: 'line',
        colour: BLUE,
        label: `${matched ? 'Routes' : 'Pings'} of ${counted(trips.length, 'listed trip')}`,
      },
    ],
    scene: {
      paint(surface) {
        const { pen, zoom, at } = surface;
        // From far away a whole trip is smaller than a pixel.
        if (zoom < 8) for (const start of starts) drawMark(pen, at(start), { radius: 3, fill: BLUE, edgeWidth: 1 });
        pen.strokeStyle = BLUE;
        pen.globalAlpha = opacity;
        pen.lineWidth = Math.min(4, 1.7 * widening(zoom) ** 0.7);
        for (const line of lines.visible(surface)) lines.stroke(surface, [line]);
        pen.globalAlpha = 1;
      },
      find(place, reach) {
        const line = lines.nearest(place, reach / 2);
        if (line === undefined) return undefined;
        const { id, lengthM } = parts[line].trip;
        return { lines: [id, formatLength(lengthM)], choose: () => (location.hash = linkTo('trips', { trip: id })) };
      },
    },
  };
}

function sites(all: Rules['sites']): Content {
  const placeOf = ({ lat, lon }: Rules['sites'][number]): LatLngTuple => [lat, lon];
  return {
    bounds: boundsOfMost(all.map(placeOf), 0.01),
    keys: [{ shape: 'circle', colour: BLUE, label: counted(all.length, 'site') }],
    scene: {
      paint: ({ pen, at }) => all.forEach((site) => drawMark(pen, at(placeOf(site)), { radius: 5, fill: BLUE })),
      labels: () =>
        all.slice(0, 300).map((site) => ({ place: placeOf(site), text: site.name ?? site.id, besidePx: 5 })),
      find(place, reach) {
        const site = nearestOf(all, placeOf, place, reach);
        return site && { lines: [site.name ?? site.id] };
      },
    },
  };
}
