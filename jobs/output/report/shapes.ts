import simplify from 'simplify-js';
import { METRES_PER_DEGREE } from '../../../src/geo/distance.ts';
import { type PackedLine, packLine } from '../../../src/report/packed-line.ts';

/** Below what shows at the closest zoom. */
const TOLERANCE_M = 0.3;

/** Every line or ring of a geometry in our tables, without the vertices that a reader would not see. */
export function packWkt(wkt: string | null, { toleranceM = TOLERANCE_M, reversed = false } = {}): PackedLine[] {
  return [...(wkt ?? '').matchAll(/\(([^()]+)\)/g)].map(([, text]) => {
    const vertices = text.split(',').map((vertex) => {
      const [x, y] = vertex.trim().split(' ');
      return { x: +x, y: +y };
    });
    const kept = simplify(vertices, toleranceM / METRES_PER_DEGREE, true);
    if (reversed) kept.reverse();
    const line: number[] = [];
    for (const { x, y } of kept) line.push(x, y);
    return packLine(line);
  });
}

/** Packs many geometries, ever more coarsely until their vertices fit a budget. */
export function packWithin(wkts: string[], vertices: number): { shapes: PackedLine[][]; toleranceM: number } {
  for (let toleranceM = TOLERANCE_M; ; toleranceM *= 4) {
    const shapes = wkts.map((wkt) => packWkt(wkt, { toleranceM }));
    const count = shapes.flat().reduce((sum, line) => sum + line.length / 2, 0);
    if (count <= vertices || toleranceM > 1000) return { shapes, toleranceM };
  }
}
