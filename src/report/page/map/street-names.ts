import type { Lines } from './lines.ts';
import type { Surface } from './surface.ts';

const LEAST_ZOOM = 14.5;
/** The least distance between two labels of one street. */
const REPEAT_PX = 400;
const CELL_PX = 16;

/** Writes names by the longest straight stretches of roads: to one side, where no route will cover them. */
export function paintStreetNames(surface: Surface, lines: Lines, names: (string | null)[], asidePx: number): void {
  const { pen, zoom } = surface;
  if (zoom < LEAST_ZOOM) return;
  const stretches = lines
    .visible(surface)
    .filter((line) => names[line])
    .map((line) => ({ name: names[line]!, ...lines.longestSegment(surface, line) }))
    .filter(({ lengthPx }) => lengthPx > 50)
    .sort((a, b) => b.lengthPx - a.lengthPx);
  const taken = new Set<string>();
  const written: typeof stretches = [];
  Object.assign(pen, { textAlign: 'center', textBaseline: 'middle', font: '10.5px Inter, system-ui, sans-serif' });
  Object.assign(pen, { strokeStyle: 'rgba(248, 249, 249, 0.9)', lineWidth: 3, fillStyle: '#667080' });
  for (const stretch of stretches) {
    const { name, x, y, angle, lengthPx } = stretch;
    const widthPx = pen.measureText(name).width;
    // A street mostly goes on straight past a junction, so a name may overhang a little.
    if (widthPx > 1.3 * lengthPx) continue;
    if (written.some((other) => other.name === name && Math.hypot(other.x - x, other.y - y) < REPEAT_PX)) continue;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const cells: string[] = [];
    for (let along = -widthPx / 2 - CELL_PX; along < widthPx / 2 + CELL_PX; along += CELL_PX / 2) {
      const [atX, atY] = [x + along * cos + asidePx * sin, y + along * sin - asidePx * cos];
      for (const side of [-5, 5])
        cells.push(`${Math.floor((atX + side) / CELL_PX)} ${Math.floor((atY + side) / CELL_PX)}`);
    }
    if (cells.some((cell) => taken.has(cell))) continue;
    for (const cell of cells) taken.add(cell);
    written.push(stretch);
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.strokeText(name, 0, -asidePx);
    pen.fillText(name, 0, -asidePx);
    pen.restore();
  }
}
