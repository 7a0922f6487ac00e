// Pairs of zones as arrows, for flows and commutes.
import type { JSX } from 'preact';
import { INK, type Scale } from '../colours.ts';
import type { Area } from '../map/base.ts';
import { drawArrow, drawMark } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import { keysOf, Legend } from '../parts/legend.tsx';
import { sum } from '../tally.ts';

export const DRAWN = 150;
/** The index of an H3 cell, which tells a reader nothing. */
const HEXAGON = /^8[\da-f]{14}$/;

export interface Pair {
  from: string;
  to: string;
  count: number;
}

export function ArrowLegend({ title, pairs, scale }: { title: string; pairs: Pair[]; scale: Scale }): JSX.Element {
  return (
    <>
      <Legend title={title} keys={keysOf(scale, 'arrow')} />
      {pairs.some(({ from, to }) => from === to) && (
        <Legend keys={[{ shape: 'ring', colour: INK, label: 'within a zone' }]} />
      )}
    </>
  );
}

/** The largest pairs come first. `describe` words the pairs that start in a zone, and those that end there. */
export function arrowScene(
  pairs: Pair[],
  areas: Map<string, Area>,
  scale: Scale,
  describe: (starting: number, ending: number) => string[],
  chosen?: Pair,
): Scene {
  const placed = pairs.filter(({ from, to }) => areas.has(from) && areas.has(to));
  const ends = [...new Set(placed.flatMap(({ from, to }) => [areas.get(from)!, areas.get(to)!]))];
  const widest = Math.max(10, placed.find(({ from, to }) => from !== to)?.count ?? 0);
  const total = (end: 'from' | 'to', { name }: Area): number =>
    sum(placed.filter((pair) => pair[end] === name).map((pair) => pair.count));
  return {
    labels: () =>
      ends
        .filter(({ name }) => !HEXAGON.test(name))
        .map((area) => ({ place: area.centre, text: area.name, besidePx: 10, strong: true })),
    paint({ pen, at }) {
      const draw = ({ from, to, count }: Pair): void => {
        const { colour } = scale.classes[scale.classOf(count)];
        const widthPx = 1.4 + 5.6 * Math.min(1, count / widest);
        const [start, end] = [from, to].map((zone) => at(areas.get(zone)!.centre));
        if (from === to) drawMark(pen, start, { radius: 6, fill: '#fff', edge: colour, edgeWidth: widthPx * 0.7 });
        else drawArrow(pen, start, end, colour, widthPx, 13);
      };
      pen.globalAlpha = chosen ? 0.2 : 1;
      for (const pair of [...placed].reverse()) draw(pair);
      pen.globalAlpha = 1;
      if (chosen && placed.includes(chosen)) draw(chosen);
      for (const { centre } of ends) drawMark(pen, at(centre), { radius: 3, fill: INK });
    },
    find(place, reach) {
      const area = nearestOf(ends, ({ centre }) => centre, place, 2 * reach);
      return area && { lines: [area.name, ...describe(total('from', area), total('to', area))] };
    },
  };
}
