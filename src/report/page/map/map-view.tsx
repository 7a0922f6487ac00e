import type { LatLngBounds, LatLngTuple } from 'leaflet';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Overview } from '../../payload.ts';
import { useReport } from '../data.ts';
import { type Base, boundsOfBase } from './base.ts';
import { MapControl } from './map-control.ts';
import type { Scene } from './scene.ts';

interface Props {
  /** What the map shows, for a screen reader. */
  label: string;
  /** The map is drawn again when this changes, and moved when `bounds` does: memoise both. */
  scene: Scene;
  bounds?: LatLngBounds;
  pin?: LatLngTuple;
  /** The legend. */
  children?: ComponentChildren;
}

/** Kept from view to view, but never in the address: a shared link must not switch the tiles on. */
let tilesWanted = false;

/** What lies behind a scene. */
export interface Backdrop {
  base: Base;
  overview: Pick<Overview, 'tiles' | 'credit'>;
}

export function MapView(props: Props): JSX.Element {
  return <MapOver {...useReport()} {...props} />;
}

export function MapOver({ base, overview, label, scene, bounds, pin, children }: Props & Backdrop): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const legend = useRef<HTMLDivElement>(null);
  const control = useRef<MapControl | null>(null);
  const [tiles, setTiles] = useState(tilesWanted);
  const [tilesFailed, setTilesFailed] = useState(false);

  useLayoutEffect(() => {
    control.current = new MapControl(element.current!, base);
    return () => control.current!.remove();
  }, [base]);
  useLayoutEffect(() => {
    const box = bounds ?? boundsOfBase(base);
    const covers = legend.current && legend.current.offsetHeight > 60 && legend.current.offsetTop < 50;
    if (box) control.current!.frameOn(box, covers ? legend.current!.offsetWidth * 0.8 : 0);
  }, [base, bounds]);
  useLayoutEffect(() => {
    tilesWanted = tiles;
    setTilesFailed(false);
    control.current!.setTiles(tiles ? overview.tiles.url : undefined, () => setTilesFailed(true));
  }, [overview, tiles]);
  useLayoutEffect(() => control.current!.show(scene), [scene]);
  useLayoutEffect(() => control.current!.movePin(pin), [pin]);

  const creditsOsm = base.fromOpenStreetMap || (tiles && overview.tiles.fromOpenStreetMap);
  const host = new URL(overview.tiles.url).host;
  return (
    <div class="map-view">
      <div class="map-frame">
        <div
          ref={element}
          class="map"
          role="application"
          aria-label={`${label}. Arrow keys pan; plus and minus zoom.`}
        />
        <label class="tile-switch" title={`Asks ${host} for a background, which tells it the area you look at`}>
          <input type="checkbox" checked={tiles} onChange={(event) => setTiles(event.currentTarget.checked)} />
          {tilesFailed ? 'Online tiles: no answer' : 'Online tiles'}
        </label>
        {(creditsOsm || overview.credit) && (
          <p class="credit">
            {overview.credit} {overview.credit && creditsOsm && '· '}
            {creditsOsm && (
              <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noreferrer">
                © OpenStreetMap contributors
              </a>
            )}
          </p>
        )}
      </div>
      {children && (
        <div ref={legend} class="legend" role="group" aria-label="Legend">
          {children}
        </div>
      )}
    </div>
  );
}
