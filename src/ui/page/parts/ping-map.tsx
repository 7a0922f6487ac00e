import type { LatLngTuple } from 'leaflet';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { CATEGORIES } from '../../../report/page/colours.ts';
import { boundsOfMost, prepareBase } from '../../../report/page/map/base.ts';
import { MapOver } from '../../../report/page/map/map-view.tsx';
import { drawMark } from '../../../report/page/map/marks.ts';
import type { Scene } from '../../../report/page/map/scene.ts';
import type { Preview } from '../../protocol.ts';
import { useStart } from '../drafts.ts';

const NO_ROADS = prepareBase({
  roads: { lines: [], names: [], ranks: [] },
  zones: [],
  fromOpenStreetMap: false,
  leftOut: [],
});

export function PingMap({ pings }: { pings: Preview['pings'] }): JSX.Element {
  const start = useStart();
  const { scene, bounds } = useMemo(() => {
    const places = pings.lat.map((lat, i): LatLngTuple => [lat, pings.lon[i]]);
    const paint: Scene['paint'] = ({ pen, at }) =>
      places.forEach((place, i) => {
        const fill = CATEGORIES[pings.objects[i] % CATEGORIES.length];
        drawMark(pen, at(place), { radius: places.length > 500 ? 2 : 3.5, fill, edgeWidth: 0.4 });
      });
    return { scene: { paint }, bounds: boundsOfMost(places) };
  }, [pings]);
  const centre = bounds!.getCenter();
  const degrees = (value: number, sides: string): string =>
    `${Math.abs(value).toFixed(2)}° ${sides[value < 0 ? 1 : 0]}`;
  return (
    <MapOver base={NO_ROADS} overview={start} label="The first pings" scene={scene} bounds={bounds}>
      Around {degrees(centre.lat, 'NS')}, {degrees(centre.lng, 'EW')}
    </MapOver>
  );
}
