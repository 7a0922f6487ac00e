import Flatbush from 'flatbush';
import type { LatLngTuple } from 'leaflet';
import { type PackedLine, unpackLine } from '../../packed-line.ts';
import { project, type Surface } from './surface.ts';

/**
 * Many lines, projected once and indexed. A Leaflet layer for each of a city's roads would take seconds
 * to make and to zoom, so these are drawn straight on a canvas.
 */
export class Lines {
  private readonly xy: Float64Array;
  private readonly starts: Uint32Array;
  private readonly index?: Flatbush;

  constructor(lines: readonly PackedLine[]) {
    this.starts = new Uint32Array(lines.length + 1);
    lines.forEach((line, i) => (this.starts[i + 1] = this.starts[i] + line.length));
    this.xy = new Float64Array(this.starts[lines.length]);
    if (lines.length === 0) return;
    this.index = new Flatbush(lines.length);
    for (const [i, line] of lines.entries()) {
      let at = this.starts[i];
      let [west, north, east, south] = [2, 2, -1, -1];
      for (const vertex of unpackLine(line)) {
        const [x, y] = project(vertex);
        this.xy[at++] = x;
        this.xy[at++] = y;
        west = Math.min(west, x);
        east = Math.max(east, x);
        north = Math.min(north, y);
        south = Math.max(south, y);
      }
      this.index.add(west, north, east, south);
    }
    this.index.finish();
  }

  visible({ left, top, width, height, scale }: Surface): number[] {
    return this.index?.search(left / scale, top / scale, (left + width) / scale, (top + height) / scale) ?? [];
  }

  /** Strokes lines with the surface's pen, each moved `rightPx` to the right of its direction. */
  stroke({ pen, left, top, scale }: Surface, chosen: readonly number[], rightPx = 0): void {
    const { xy, starts } = this;
    pen.beginPath();
    for (const [count, line] of chosen.entries()) {
      const [first, last] = [starts[line], starts[line + 1] - 2];
      for (let i = first; i <= last; i += 2) {
        let [x, y] = [xy[i] * scale - left, xy[i + 1] * scale - top];
        if (rightPx !== 0) {
          const [before, after] = [Math.max(i - 2, first), Math.min(i + 2, last)];
          const [dx, dy] = [xy[after] - xy[before], xy[after + 1] - xy[before + 1]];
          const factor = rightPx / (Math.hypot(dx, dy) || 1);
          x -= dy * factor;
          y += dx * factor;
        }
        if (i === first) pen.moveTo(x, y);
        else pen.lineTo(x, y);
      }
      // A canvas fills one huge path far more slowly than the same lines in small ones.
      if (count % 32 === 31) {
        pen.stroke();
        pen.beginPath();
      }
    }
    pen.stroke();
  }

  /** Its middle, length and angle on the surface; the angle is one at which text reads upright. */
  longestSegment({ left, top, scale }: Surface, line: number): Record<'x' | 'y' | 'lengthPx' | 'angle', number> {
    const { xy, starts } = this;
    let longest = { x: 0, y: 0, lengthPx: 0, angle: 0 };
    for (let i = starts[line]; i + 2 < starts[line + 1]; i += 2) {
      const [dx, dy] = [(xy[i + 2] - xy[i]) * scale, (xy[i + 3] - xy[i + 1]) * scale];
      const lengthPx = Math.hypot(dx, dy);
      if (lengthPx <= longest.lengthPx) continue;
      longest = {
        x: xy[i] * scale - left + dx / 2,
        y: xy[i + 1] * scale - top + dy / 2,
        lengthPx,
        angle: Math.atan(dy / dx),
      };
    }
    return longest;
  }

  /** The nearest accepted line within `reach`, in projected units. Of two directions, that with the place on its right. */
  nearest(place: LatLngTuple, reach: number, accept?: (line: number) => boolean): number | undefined {
    const { xy, starts } = this;
    const [x, y] = project(place);
    let [best, bestDistance]: [number | undefined, number] = [undefined, reach];
    for (const line of this.index?.search(x - reach, y - reach, x + reach, y + reach, accept) ?? []) {
      for (let i = starts[line]; i + 2 < starts[line + 1]; i += 2) {
        const [dx, dy, px, py] = [xy[i + 2] - xy[i], xy[i + 3] - xy[i + 1], x - xy[i], y - xy[i + 1]];
        const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
        const distance = Math.hypot(px - along * dx, py - along * dy) + (dx * py < dy * px ? reach / 100 : 0);
        if (distance < bestDistance) [best, bestDistance] = [line, distance];
      }
    }
    return best;
  }
}
