import L, { type LatLngTuple } from 'leaflet';

/** A canvas over a part of the world. `scale` is the world's width in pixels; `left` and `top` are pixels of it. */
export interface Surface {
  pen: CanvasRenderingContext2D;
  zoom: number;
  scale: number;
  left: number;
  top: number;
  width: number;
  height: number;
  /** The part that is in view. */
  view: L.Bounds;
  at(place: LatLngTuple): [number, number];
}

export type Paint = (surface: Surface) => void;

/** The share of the view that is drawn beyond each side, so that a short drag shows no blank. */
const MARGIN = 0.15;

/** Web Mercator, with the world from 0 to 1. */
export function project([lat, lon]: LatLngTuple): [number, number] {
  const sine = Math.sin((Math.max(-85.0511, Math.min(85.0511, lat)) * Math.PI) / 180);
  return [lon / 360 + 0.5, 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI)];
}

/** A canvas that Leaflet moves and scales with the map. It gives the function that draws it afresh. */
export function addCanvas(map: L.Map, pane: string, zIndex: number): (paint: Paint) => void {
  map.createPane(pane).style.zIndex = String(zIndex);
  const canvas = document.createElement('canvas');
  // Despite its name, an SVG overlay places any element.
  const overlay = L.svgOverlay(canvas as unknown as SVGElement, map.getBounds(), { pane }).addTo(map);
  return (paint) => {
    const zoom = map.getZoom();
    const scale = 256 * 2 ** zoom;
    const [corner, size] = [map.getPixelBounds().min!, map.getSize()];
    const margin = size.multiplyBy(MARGIN).round();
    const [left, top] = [corner.x - margin.x, Math.max(0, corner.y - margin.y)];
    const width = size.x + 2 * margin.x;
    const height = Math.max(1, Math.floor(Math.min(scale, corner.y + size.y + margin.y) - top));
    const density = Math.min(2, devicePixelRatio);
    canvas.width = width * density;
    canvas.height = height * density;
    overlay.setBounds(L.latLngBounds(map.unproject([left, top]), map.unproject([left + width, top + height])));
    const pen = canvas.getContext('2d')!;
    pen.scale(density, density);
    pen.lineCap = pen.lineJoin = 'round';
    const at = (place: LatLngTuple): [number, number] => {
      const [x, y] = project(place);
      return [x * scale - left, y * scale - top];
    };
    const view = L.bounds(corner.subtract([left, top]), corner.subtract([left, top]).add(size));
    paint({ pen, zoom, scale, left, top, width, height, view, at });
  };
}
