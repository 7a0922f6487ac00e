import type { Link } from '../../payload.ts';
import { GREY, INK, type Scale } from '../colours.ts';
import { counted, formatNumber } from '../format.ts';
import { widening } from '../map/base.ts';
import type { Lines } from '../map/lines.ts';
import type { Scene } from '../map/scene.ts';
import { groupBy } from '../tally.ts';
import type { Measures } from './traffic-model.ts';

/** By class of volume. */
const WIDTHS_PX = [0.9, 1.4, 2, 2.7, 3.4];

interface Shown extends Measures {
  links: Link[];
  lines: Lines;
  volume: Scale;
  /** Given when the colour is the speed. The width is always the volume. */
  speed?: Scale;
  chosen?: number;
  onChoose: (link: number) => void;
}

export function nameOf({ name, edgeId }: Link): string {
  return name ?? `Edge ${edgeId}`;
}

export function trafficScene({ links, lines, trips, speedsKmh, volume, speed, chosen, onChoose }: Shown): Scene {
  const colourOf = (link: number): string => {
    if (!speed) return volume.classes[volume.classOf(trips[link])].colour;
    return Number.isNaN(speedsKmh[link]) ? GREY : speed.classes[speed.classOf(speedsKmh[link])].colour;
  };
  return {
    paint(surface) {
      const { pen, zoom } = surface;
      const scale = Math.min(2.2, widening(zoom));
      // From afar the two directions share a line, and the busier is on top.
      const rightPx = (widthPx: number): number => (zoom < 14 ? 0 : widthPx / 2 + 0.4);
      const stroke = (some: number[], colour: string, widthPx: number, offsetPx = rightPx(widthPx)): void => {
        pen.strokeStyle = colour;
        pen.lineWidth = widthPx;
        lines.stroke(surface, some, offsetPx);
      };
      const used = lines.visible(surface).filter((link) => trips[link] > 0);
      const byVolume = groupBy(used, (link) => volume.classOf(trips[link]));
      for (const level of volume.classes.keys()) {
        const widthPx = WIDTHS_PX[level + Math.floor((WIDTHS_PX.length - volume.classes.length) / 2)] * scale;
        for (const [colour, some] of groupBy(byVolume.get(level) ?? [], colourOf)) stroke(some, colour, widthPx);
      }
      if (chosen === undefined) return;
      stroke([chosen], INK, 12, rightPx(6));
      stroke([chosen], '#fff', 9, rightPx(6));
      stroke([chosen], trips[chosen] > 0 ? colourOf(chosen) : GREY, 6);
    },
    find(place, reach) {
      const link = lines.nearest(place, reach, (one) => trips[one] > 0);
      if (link === undefined) return undefined;
      const pace = Number.isNaN(speedsKmh[link]) ? '' : ` at ${formatNumber(speedsKmh[link])} km/h`;
      return { lines: [nameOf(links[link]), counted(trips[link], 'trip') + pace], choose: () => onChoose(link) };
    },
  };
}
