import { detoursM } from '../../src/matching/evaluation/detours.ts';
import { parseWktLine } from '../../src/geo/wkt.ts';
import { defineUdf } from '../../src/pipe/udf.ts';

/** Lays each trip's pings on its true route. */
export default defineUdf({
  name: 'detours',
  inputs: {
    points: { seq: 'int', lat: 'fixed7', lon: 'fixed7' },
    route: { seq: 'double', forward: 'boolean', wkt: 'ascii' },
  },
  orderBy: { points: 'seq', route: 'seq' },
  outputs: { detours: { detour_m: 'fixed3' } },
  start:
    () =>
    ({ points, route }) => {
      const line: number[] = [];
      route.wkt.forEach((wkt, i) => {
        const edge = parseWktLine(wkt!);
        for (let at = 0; at < edge.length; at += 2) {
          const vertex = route.forward[i] ? at : edge.length - 2 - at;
          line.push(edge[vertex], edge[vertex + 1]);
        }
      });
      return { detours: { detour_m: detoursM(line, points.lat, points.lon) } };
    },
});
