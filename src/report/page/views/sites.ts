// The sites of the Rules view, and how its three modes draw them.
import type { LatLngTuple } from 'leaflet';
import type { Rules } from '../../payload.ts';
import { stateColours } from '../colours.ts';
import { drawMark, drawSlices, type Label, type Mark, type Shape } from '../map/marks.ts';
import { type Found, nearestOf, type Scene } from '../map/scene.ts';
import type { Paint } from '../map/surface.ts';
import type { Key } from '../parts/legend.tsx';

const SHAPES: Shape[] = ['square', 'diamond', 'circle'];
/** From this zoom on, every site is named where there is room. */
const NAMES_ZOOM = 14.5;

export interface Marked {
  site: string;
  mark: Mark;
  slices?: { colour: string; share: number }[];
  /** Where its name is wanted. */
  label?: 'above' | 'below';
  details: string[];
}

export class Sites {
  readonly states: string[];
  readonly colourOf: (state: string | null) => string;
  private readonly byId: Map<string, Rules['sites'][number]>;

  constructor({ sites, consequents, outcomes, predictions }: Rules) {
    this.byId = new Map(sites.map((site) => [site.id, site]));
    const states = new Set<string | null>(consequents.map(({ state }) => state));
    for (const { actual } of outcomes) states.add(actual);
    for (const { predicted, warnings = [] } of predictions) {
      for (const state of predicted) states.add(state);
      for (const warning of warnings) states.add(warning?.state ?? null);
    }
    this.states = [...states].filter((state) => state !== null).sort();
    this.colourOf = stateColours(this.states);
  }

  nameOf(id: string): string {
    return this.byId.get(id)?.name ?? id;
  }

  placeOf(id: string): LatLngTuple | undefined {
    const site = this.byId.get(id);
    return site && [site.lat, site.lon];
  }

  keyOf(state: string): Key & { shape: Shape } {
    const special = this.states.filter((one) => one !== 'normal');
    const shape = state === 'normal' ? 'circle' : (SHAPES[special.indexOf(state) % SHAPES.length] ?? 'circle');
    return { shape, colour: this.colourOf(state), label: state };
  }

  /** All sites as faint dots, some of them marked; `between` is painted under the marks. */
  scene(marked: Marked[], between?: Paint): Scene {
    const placed = marked.filter(({ site }) => this.byId.has(site));
    const all = [...this.byId.keys()];
    const find = (place: LatLngTuple, reach: number): Found | undefined => {
      const id = nearestOf(all, (site) => this.placeOf(site)!, place, 1.5 * reach);
      if (id === undefined) return undefined;
      return { lines: [this.nameOf(id), ...placed.flatMap(({ site, details }) => (site === id ? details : []))] };
    };
    return {
      find,
      labels: ({ zoom }) => {
        const labelOf = (site: string, besidePx: number): Label => ({
          place: this.placeOf(site)!,
          text: this.nameOf(site),
          besidePx,
        });
        const named = placed.filter(({ label }) => label);
        const radii = new Map(placed.map(({ site, mark }) => [site, mark.radius]));
        const others = zoom < NAMES_ZOOM ? [] : all.filter((id) => !named.some(({ site }) => site === id));
        return [
          ...named.map(({ site, mark, label }) => ({
            ...labelOf(site, mark.radius + 2),
            below: label === 'below',
            strong: true,
          })),
          ...others.map((site) => labelOf(site, radii.get(site) ?? 3)),
          ...placed.map(({ site, mark }) => ({ ...labelOf(site, mark.radius * 0.6), text: '' })),
        ];
      },
      paint: (surface) => {
        const { pen, at, view } = surface;
        const shrink = view.getSize().x < 500 ? 0.75 : 1;
        for (const site of all) drawMark(pen, at(this.placeOf(site)!), { radius: 2.8, fill: '#aab1bc', edgeWidth: 1 });
        between?.(surface);
        const largeFirst = [...placed].sort((a, b) => b.mark.radius - a.mark.radius);
        for (const { site, mark, slices } of largeFirst) {
          const radius = mark.radius * shrink;
          drawMark(pen, at(this.placeOf(site)!), { ...mark, radius });
          if (slices) drawSlices(pen, at(this.placeOf(site)!), radius, slices);
        }
      },
    };
  }
}
