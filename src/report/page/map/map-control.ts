import L, { type LatLngTuple } from 'leaflet';
import { INK } from '../colours.ts';
import { type Area, areaLabels, type Base, paintBase } from './base.ts';
import { drawLabels } from './marks.ts';
import { type Found, type Scene, SHADE_OPACITY, tooltipOf } from './scene.ts';
import { addCanvas, type Paint } from './surface.ts';

const REACH_PX = 10;

/** One Leaflet map that shows a scene over the base map. */
export class MapControl {
  private readonly map: L.Map;
  private readonly drawBase: (paint: Paint) => void;
  private readonly drawScene: (paint: Paint) => void;
  private readonly shades = L.layerGroup();
  private readonly tooltip = L.tooltip({ direction: 'top', offset: [0, -8], opacity: 1 });
  private readonly pin = L.marker([0, 0], {
    icon: L.divIcon({ className: 'pin', iconSize: [20, 20] }),
    interactive: false,
    keyboard: false,
  });
  private readonly resizes = new ResizeObserver(() => this.map.invalidateSize());
  private scene: Scene = {};
  private tiles?: L.TileLayer;
  private underPointer?: Found;
  private baseIsStale = true;
  private frame = 0;

  constructor(
    private readonly element: HTMLElement,
    private readonly base: Base,
  ) {
    const calm = matchMedia('(prefers-reduced-motion: reduce)').matches;
    const options = { attributionControl: false, zoomControl: false, zoomSnap: 0.25, minZoom: 1, maxZoom: 20 };
    this.map = L.map(element, { ...options, zoomAnimation: !calm }).setView([20, 0], 1);
    L.control.zoom({ position: 'topright' }).addTo(this.map);
    L.control.scale({ imperial: false }).addTo(this.map);
    this.drawBase = addCanvas(this.map, 'base', 300);
    this.drawScene = addCanvas(this.map, 'scene', 450);
    this.shades.addTo(this.map);
    this.map.on('moveend', () => this.redraw(true));
    this.map.on('mousemove', ({ latlng }) => this.point(latlng));
    this.map.on('click', ({ latlng }) => this.point(latlng)?.choose?.());
    this.map.on('mouseout zoomstart', () => this.tooltip.remove());
    this.resizes.observe(element);
    // In a page that scrolls, the wheel is the page's until the reader turns to the map.
    if (element.closest('.page')) {
      const wheel = this.map.scrollWheelZoom.disable();
      this.map.on({ focus: () => wheel.enable(), blur: () => wheel.disable() } as L.LeafletEventHandlerFnMap);
    }
  }

  show(scene: Scene): void {
    const layerChanged = scene.zoneLayer !== this.scene.zoneLayer;
    this.scene = scene;
    this.underPointer = undefined;
    this.tooltip.remove();
    this.shades.clearLayers();
    const plainEdge = scene.adjoining
      ? { color: '#fff', weight: 1.2 }
      : { color: '#2f5f8f', weight: 0.8, opacity: 0.7 };
    const chosenLast = [...(scene.shaded ?? [])].sort((a, b) => Number(a.chosen) - Number(b.chosen));
    for (const { area, colour, found, chosen } of chosenLast) {
      const edge = chosen ? { color: INK, weight: 2 } : plainEdge;
      L.polygon(area.rings, { ...edge, fillColor: colour, fillOpacity: SHADE_OPACITY })
        .on('mouseover', () => (this.underPointer = found))
        .on('mouseout', () => (this.underPointer = undefined))
        .addTo(this.shades);
    }
    this.redraw(layerChanged);
  }

  /** Fits a box into the part of the map that a legend `insetPx` wide leaves free. */
  frameOn(bounds: L.LatLngBounds, insetPx: number): void {
    const { x, y } = this.map.invalidateSize().getSize();
    const padding = Math.min(48, x / 12, y / 10);
    const corners = {
      paddingTopLeft: L.point(padding + insetPx, padding),
      paddingBottomRight: L.point(padding, padding),
    };
    this.map.fitBounds(bounds, { ...corners, maxZoom: 17.5, animate: false });
  }

  movePin(place: LatLngTuple | undefined): void {
    if (place) this.pin.setLatLng(place).addTo(this.map);
    else this.pin.remove();
  }

  setTiles(url: string | undefined, onError: () => void): void {
    this.tiles?.remove();
    this.tiles = undefined;
    if (url) this.tiles = L.tileLayer(url, { maxNativeZoom: 19, maxZoom: 20 }).on('tileerror', onError).addTo(this.map);
    this.redraw(true);
  }

  remove(): void {
    this.resizes.disconnect();
    // Leaflet ends a zoom on a timer, which fails on a map that is gone.
    setTimeout(() => this.map.remove(), 300);
    this.map.off('moveend');
    cancelAnimationFrame(this.frame);
  }

  private get areas(): Area[] {
    return [...(this.base.layers.get(this.scene.zoneLayer!)?.values() ?? [])];
  }

  /** Draws once in the next frame, however many changes come before it. */
  private redraw(withBase: boolean): void {
    this.baseIsStale ||= withBase;
    this.element.ariaBusy = 'true';
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { areas, base, scene } = this;
      if (this.baseIsStale) this.drawBase((surface) => paintBase(surface, base, areas, this.tiles !== undefined));
      this.baseIsStale = false;
      this.drawScene((surface) => {
        scene.paint?.(surface);
        const labels = scene.labels?.(surface) ?? [];
        const named = new Set(labels.map((label) => String(label.place)));
        const unnamed = areas.filter((area) => !named.has(String(area.centre)));
        drawLabels(surface, [...labels, ...areaLabels(surface, unnamed)]);
      });
      this.element.ariaBusy = 'false';
    });
  }

  private point(latlng: L.LatLng): Found | undefined {
    const place: LatLngTuple = [latlng.lat, latlng.lng];
    const reach = REACH_PX / (256 * 2 ** this.map.getZoom());
    const found = this.scene.find?.(place, reach) ?? this.underPointer ?? this.findStreet(place, reach);
    if (found) this.tooltip.setLatLng(latlng).setContent(tooltipOf(found)).addTo(this.map);
    else this.tooltip.remove();
    this.element.style.cursor = found?.choose ? 'pointer' : '';
    return found;
  }

  private findStreet(place: LatLngTuple, reach: number): Found | undefined {
    if (this.map.getZoom() < 14) return undefined;
    const { names } = this.base.roads;
    const road = this.base.roadLines.nearest(place, reach / 2, (line) => names[line] !== null);
    return road === undefined ? undefined : { lines: [names[road]!] };
  }
}
