import type { Patterns } from '../../payload.ts';
import { INK, type Scale, VERMILION } from '../colours.ts';
import { counted, formatShare } from '../format.ts';
import type { Area } from '../map/base.ts';
import { drawArrow, drawMark, strokeLine } from '../map/marks.ts';
import { nearestOf, type Scene, SHADE_OPACITY } from '../map/scene.ts';
import type { Surface } from '../map/surface.ts';

export type Kind = 'singles' | 'sets' | 'rules' | 'sequences';

/** A square or a monument is a speck at the zoom of a city, so a disc of this radius stands in for it. */
const DISC_PX = 7;
const LABELLED = 60;

function radiusPx({ at }: Surface, { bounds }: Area): number {
  const [[west, north], [east, south]] = [
    at([bounds.getNorth(), bounds.getWest()]),
    at([bounds.getSouth(), bounds.getEast()]),
  ];
  return Math.max(east - west, south - north) / 2;
}

/** All frequent regions shaded by support, with the `regions` of one pattern joined up. */
export function patternScene(
  data: Patterns,
  areas: Map<string, Area>,
  scale: Scale,
  kind: Kind,
  regions: string[],
): Scene {
  const shaded = data.singles.flatMap(({ regions: [name], support, count }) => {
    const area = areas.get(name);
    const found = { lines: [name, `Support ${formatShare(support, 1)}, ${counted(count, 'day')}`] };
    const { colour } = scale.classes[scale.classOf(100 * support)];
    return area ? [{ area, colour, found, chosen: regions.includes(name) }] : [];
  });
  const chosenFirst = [...shaded].sort((a, b) => Number(b.chosen) - Number(a.chosen));
  const stops = regions.flatMap((name) => areas.get(name) ?? []);
  return {
    zoneLayer: data.layer,
    shaded,
    labels: (surface) =>
      chosenFirst.slice(0, LABELLED).map(({ area, chosen }) => {
        const sizePx = radiusPx(surface, area);
        const besidePx = sizePx < 45 ? Math.max(DISC_PX, 0.65 * sizePx) : chosen ? DISC_PX : undefined;
        return { place: area.centre, text: area.name, besidePx, strong: chosen };
      }),
    paint(surface) {
      const { pen, at } = surface;
      for (const { area, colour, chosen } of [...chosenFirst].reverse()) {
        if (radiusPx(surface, area) > DISC_PX) continue;
        const edge = chosen ? { edge: INK, edgeWidth: 2 } : { edge: '#2f5f8f', edgeWidth: 0.7 };
        drawMark(pen, at(area.centre), { radius: DISC_PX, fill: '#fff', ...edge });
        pen.globalAlpha = SHADE_OPACITY;
        drawMark(pen, at(area.centre), { radius: DISC_PX, fill: colour, edge: 'transparent' });
        pen.globalAlpha = 1;
      }
      if (kind === 'singles') return;
      const pixels = stops.map(({ centre }) => at(centre));
      if (kind === 'sets') {
        const loop = pixels.length > 2 ? [...pixels, pixels[0]] : pixels;
        strokeLine(pen, loop, '#fff', 5);
        strokeLine(pen, loop, VERMILION, 3);
      } else {
        for (const [i, from] of pixels.slice(0, -1).entries()) {
          drawArrow(pen, from, kind === 'rules' ? pixels.at(-1)! : pixels[i + 1], VERMILION, 3, 6);
        }
      }
      for (const pixel of pixels) drawMark(pen, pixel, { radius: 3.5, fill: VERMILION, edgeWidth: 1 });
    },
    find: (place, reach) => nearestOf(shaded, ({ area }) => area.centre, place, reach)?.found,
  };
}
