// Small shapes on a canvas, in its pixels.
import type { LatLngTuple } from 'leaflet';
import { INK } from '../colours.ts';
import type { Surface } from './surface.ts';

export type Pixel = [number, number];
export type Shape = 'circle' | 'square' | 'diamond' | 'cross';
type Pen = CanvasRenderingContext2D;

export interface Mark {
  shape?: Shape;
  radius: number;
  fill: string;
  edge?: string;
  edgeWidth?: number;
}

export function strokeLine(pen: Pen, pixels: Pixel[], colour: string, width: number, dash: number[] = []): void {
  pen.beginPath();
  for (const [x, y] of pixels) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

export function drawMark(pen: Pen, [x, y]: Pixel, { shape, radius, fill, edge = '#fff', edgeWidth = 1.5 }: Mark): void {
  pen.beginPath();
  if (shape === 'cross') {
    for (const side of [-radius, radius]) {
      pen.moveTo(x - radius, y - side);
      pen.lineTo(x + radius, y + side);
    }
  } else if (shape === 'square') {
    pen.rect(x - radius * 0.9, y - radius * 0.9, radius * 1.8, radius * 1.8);
  } else if (shape === 'diamond') {
    for (const turn of [0, 0.5, 1, 1.5]) {
      pen.lineTo(x + 1.25 * radius * Math.cos(turn * Math.PI), y + 1.25 * radius * Math.sin(turn * Math.PI));
    }
    pen.closePath();
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.strokeStyle = edge;
  pen.lineWidth = 2 * edgeWidth + (shape === 'cross' ? 2.5 : 0);
  pen.stroke();
  pen.fillStyle = pen.strokeStyle = fill;
  pen.lineWidth = 2.5;
  if (shape === 'cross') pen.stroke();
  else pen.fill();
}

/** Covers a disc with slices, clockwise from the top. */
export function drawSlices(pen: Pen, [x, y]: Pixel, radius: number, slices: { colour: string; share: number }[]): void {
  let angle = -Math.PI / 2;
  for (const { colour, share } of slices) {
    pen.beginPath();
    pen.moveTo(x, y);
    pen.arc(x, y, radius, angle, (angle += 2 * Math.PI * share));
    pen.fillStyle = colour;
    pen.fill();
  }
}

/** White chevrons within a thick line, pointing the way it runs. */
export function drawChevrons({ pen, width, height }: Surface, pixels: Pixel[], everyPx: number): void {
  let aheadPx = everyPx / 2;
  for (let i = 1; i < pixels.length; i++) {
    const [[x, y], [toX, toY]] = [pixels[i - 1], pixels[i]];
    const lengthPx = Math.hypot(toX - x, toY - y);
    const [dx, dy] = [(toX - x) / lengthPx, (toY - y) / lengthPx];
    for (; aheadPx < lengthPx; aheadPx += everyPx) {
      const [atX, atY] = [x + dx * aheadPx, y + dy * aheadPx];
      if (atX < 0 || atY < 0 || atX > width || atY > height) continue;
      const wing = (side: number): Pixel => [atX - 3 * dx + side * dy, atY - 3 * dy - side * dx];
      strokeLine(pen, [wing(2.3), [atX, atY], wing(-2.3)], '#fff', 1.5);
    }
    aheadPx -= lengthPx;
  }
}

/** An arrow that bends to its right, so that the ways there and back lie apart. It keeps `gapPx` from both ends. */
export function drawArrow(pen: Pen, from: Pixel, to: Pixel, colour: string, width: number, gapPx: number): void {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const lengthPx = Math.hypot(dx, dy);
  const headPx = 6 + 1.6 * width;
  if (lengthPx < 2 * gapPx + headPx) return;
  const at = (t: number): Pixel => [
    from[0] + dx * t - 0.4 * dy * t * (1 - t),
    from[1] + dy * t + 0.4 * dx * t * (1 - t),
  ];
  const [start, neck, tip] = [gapPx / lengthPx, 1 - (gapPx + headPx) / lengthPx, 1 - gapPx / lengthPx];
  const shaft = Array.from({ length: 25 }, (_, i) => at(start + ((neck - start) * i) / 24));
  const [[neckX, neckY], [tipX, tipY]] = [at(neck), at(tip)];
  const wing = (side: number): Pixel => [neckX + side * (tipY - neckY), neckY - side * (tipX - neckX)];
  const head: Pixel[] = [wing(0.5), [tipX, tipY], wing(-0.5), wing(0.5)];
  strokeLine(pen, shaft, '#fff', width + 2);
  strokeLine(pen, head, '#fff', 2);
  pen.fillStyle = colour;
  pen.fill();
  strokeLine(pen, shaft, colour, width);
}

export interface Label {
  place: LatLngTuple;
  /** With no text, a label only keeps the others off its mark. */
  text: string;
  /** The radius of a mark at the place, which the label keeps clear of. */
  besidePx?: number;
  /** Tries the place under the mark first. */
  below?: boolean;
  strong?: boolean;
}

/** Draws labels in order, leaving out each one that finds no free place in view. */
export function drawLabels({ pen, at, view }: Surface, labels: Label[]): void {
  const shownLabels = labels.filter(({ place }) => view.contains(at(place)));
  const taken = shownLabels.flatMap(({ place, besidePx: r }) => (r ? [[at(place)[0], at(place)[1], r, r]] : []));
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  for (const { place, text, besidePx, below, strong } of shownLabels) {
    if (text === '') continue;
    const [x, y] = at(place);
    const shown = text.length > 44 ? `${text.slice(0, 43)}…` : text;
    pen.font = `${strong ? '600 12.5px' : '500 11.5px'} Inter, system-ui, sans-serif`;
    const [halfWidth, halfHeight] = [pen.measureText(shown).width / 2 + 3, 8];
    const inView = Math.max(view.min!.x + halfWidth, Math.min(view.max!.x - halfWidth, x));
    const [across, down] = [(besidePx ?? 0) + halfWidth + 2, (besidePx ?? 0) + halfHeight + 2];
    const around: Pixel[] = [
      [inView, below ? y + down : y - down],
      [inView, below ? y - down : y + down],
      [x + across, y],
      [x - across, y],
    ];
    const free = (besidePx ? around : [[inView, y]]).find(
      ([atX, atY]) =>
        Math.abs(atX - view.getCenter().x) + halfWidth <= view.getSize().x / 2 + 1 &&
        taken.every(
          (box) => Math.abs(atX - box[0]) > halfWidth + box[2] || Math.abs(atY - box[1]) > halfHeight + box[3],
        ),
    );
    if (!free) continue;
    taken.push([free[0], free[1], halfWidth, halfHeight]);
    pen.strokeStyle = 'rgba(255, 255, 255, 0.92)';
    pen.lineWidth = 3.5;
    pen.strokeText(shown, free[0], free[1]);
    pen.fillStyle = strong ? INK : '#4d5766';
    pen.fillText(shown, free[0], free[1]);
  }
}
