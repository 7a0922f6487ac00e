import type { LatLngBounds } from 'leaflet';
import type { ComponentChildren } from 'preact';
import type { Scene } from '../map/scene.ts';

/**
 * What one mode of a view shows in the side panel and on the map. A view calls the hooks of all its modes
 * and shows one, so the map stays where the reader left it, and the keyboard's focus stays on the switch.
 */
export interface Mode {
  panel: ComponentChildren;
  scene: Scene;
  bounds?: LatLngBounds;
  legend: ComponentChildren;
}
