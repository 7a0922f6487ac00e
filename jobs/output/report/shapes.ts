import simplify from 'simplify-js';
import { METRES_PER_DEGREE } from '../../../src/geo/distance.ts';
import { type PackedLine, packLine } from '../../../src/report/packed-line.ts';

/** Below what shows at the closest zoom. */
const TOLERANCE_M = 0.3;

/** A geometry as in our tables, or one line as lon, lat, lon, lat… */
export type Shape = string | number[];

/** Every line or ring of a geometry, without the vertices that a reader would not see. */
export function packWkt(shape: Shape | null, { toleranceM = TOLERANCE_M, reversed = false } = {}): PackedLine[] {
  return linesOf(shape ?? '').map((vertices) => {
    const kept = simplify(vertices, toleranceM / METRES_PER_DEGREE, true);
    if (reversed) kept.reverse();
    const line: number[] = [];
    for (const { x, y } of kept) line.push(x, y);
    return packLine(line);
  });
}

function linesOf(shape: Shape): { x: number; y: number }[][] {
  if (typeof shape !== 'string') {
    const vertices = [];
    for (let i = 0; i < shape.length; i += 2) vertices.push({ x: shape[i], y: shape[i + 1] });
    return [vertices];
  }
  return [...shape.matchAll(/\(([^()]+)\)/g)].map(([, text]) =>
    text.split(',').map((vertex) => {
      const [x, y] = vertex.trim().split(' ');
      return { x: +x, y: +y };
    }),
  );
}

/** Packs many geometries, ever more coarsely until their vertices fit a budget. */
export function packWithin(given: Shape[], vertices: number): { shapes: PackedLine[][]; toleranceM: number } {
  for (let toleranceM = TOLERANCE_M; ; toleranceM *= 4) {
    const shapes = given.map((shape) => packWkt(shape, { toleranceM }));
    const count = shapes.flat().reduce((sum, line) => sum + line.length / 2, 0);
    if (count <= vertices || toleranceM > 1000) return { shapes, toleranceM };
  }
}
