import { BLUE, GREEN, INK, ORANGE, PURPLE, VERMILION } from '../colours.ts';
import { formatLength, formatNumber, formatShare } from '../format.ts';
import { drawChevrons, drawMark, type Label, type Mark, type Pixel, strokeLine } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import type { Surface } from '../map/surface.ts';
import type { Key } from '../parts/legend.tsx';
import { metresBetween, type Ping, type TripModel } from './trip-model.ts';

const RAW = '#2a3240';
const UNMATCHED: Record<string, Key & Mark> = {
  outlier: { shape: 'cross', radius: 4, fill: VERMILION, colour: VERMILION, label: 'Outlier' },
  off_network: { shape: 'diamond', radius: 4, fill: PURPLE, colour: PURPLE, label: 'Off the network' },
};

export function tripKeys({ pings, parts, guesses }: TripModel): (Key | false)[] {
  return [
    parts.length > 0 && { shape: 'arrow', colour: BLUE, label: 'Matched route' },
    guesses.length > 0 && { shape: 'outline', colour: ORANGE, label: 'Guessed stretch' },
    pings.length > 0 && { shape: 'circle', colour: RAW, label: 'Raw ping' },
    pings.some((ping) => ping.snapped) && { shape: 'ring', colour: BLUE, label: 'Where it was snapped' },
    ...Object.entries(UNMATCHED).map(([status, key]) => pings.some((ping) => ping.status === status) && key),
    parts.length > 1 && { shape: 'dashes', colour: VERMILION, label: 'Break in the route' },
  ];
}

export function describePing(ping: Ping, clock: (atS: number) => string): string[] {
  const { seq, atS, place, snapped, status, confidence, speedKmh } = ping;
  return [
    `Ping ${formatNumber(seq)}${atS === null ? '' : ` at ${clock(atS)}`}`,
    snapped && `Snapped ${formatLength(metresBetween(place, snapped))} away, confidence ${formatShare(confidence)}`,
    status && UNMATCHED[status]?.label,
    speedKmh !== null && `${formatNumber(speedKmh)} km/h from the ping before`,
  ].filter((line) => typeof line === 'string');
}

export function tripScene(model: TripModel, clock: (atS: number) => string): Scene {
  const { pings, parts, guesses } = model;
  const path = parts.length > 0 ? parts.flat() : pings.map((ping) => ping.place);
  const labels = (path.length > 0 ? ['Start', 'End'] : []).map((text, i): Label => {
    // Each goes on the side away from the route.
    const [place, inner] = [path.at(-i)!, path.at(Math.min(5, path.length - 1) * (1 - 2 * i) - i)!];
    return { place, text, besidePx: 8, below: inner[0] > place[0], strong: true };
  });
  return {
    labels: () => labels,
    paint(surface) {
      const { pen, at } = surface;
      const lines = parts.map((part) => part.map(at));
      const trace = pings.map((ping) => at(ping.place));
      strokeLine(pen, trace, 'rgba(57, 66, 79, 0.28)', 1);
      for (let i = 1; i < lines.length; i++)
        strokeLine(pen, [lines[i - 1].at(-1)!, lines[i][0]], VERMILION, 2.5, [2, 6]);
      for (const line of lines) strokeLine(pen, line, '#fff', 10);
      for (const line of lines) strokeLine(pen, line, BLUE, 7.5);
      for (const line of lines) drawChevrons(surface, line, 28);
      // Hollow, so that a guess differs in more than its colour.
      for (const guess of guesses) strokeLine(pen, guess.map(at), ORANGE, 8.5);
      for (const guess of guesses) strokeLine(pen, guess.map(at), '#fff', 3.5);
      paintPings(surface, pings);
      const [start, end] = labels.map((label) => at(label.place));
      if (end) drawMark(pen, end, { shape: 'square', radius: 6.5, fill: INK, edgeWidth: 2 });
      if (start) drawMark(pen, start, { radius: 7, fill: GREEN, edgeWidth: 2 });
    },
    find(place, reach) {
      const ping =
        nearestOf(pings, (one) => one.place, place, reach) ??
        nearestOf(pings, (one) => one.snapped ?? one.place, place, reach);
      return ping && { lines: describePing(ping, clock) };
    },
  };
}

function paintPings({ pen, at }: Surface, pings: Ping[]): void {
  // Pings that would cover each other, or the arrows of the route, wait for a closer zoom.
  let last: Pixel = [Infinity, Infinity];
  const apart = pings.filter(({ place, snapped, status }) => {
    const [[x, y], [onX, onY]] = [at(place), at(snapped ?? place)];
    const gapPx = snapped && Math.hypot(x - onX, y - onY) < 5 ? 20 : 9;
    if ((status && status in UNMATCHED) || Math.hypot(x - last[0], y - last[1]) < gapPx) return false;
    last = [x, y];
    return true;
  });
  for (const { place, snapped } of apart) {
    if (!snapped) continue;
    strokeLine(pen, [at(place), at(snapped)], RAW, 1);
    drawMark(pen, at(snapped), { radius: 2.2, fill: '#fff', edge: BLUE, edgeWidth: 1.6 });
  }
  for (const { place } of apart) drawMark(pen, at(place), { radius: 2.8, fill: RAW, edgeWidth: 1.1 });
  for (const { place, status } of pings) if (status && status in UNMATCHED) drawMark(pen, at(place), UNMATCHED[status]);
}
