import { parseWktArea } from '../src/geo/area.ts';
import { PolygonIndex } from '../src/geo/polygon-index.ts';
import { defineUdf } from '../src/pipe/udf.ts';

export interface Zone {
  layer: string;
  zone: string;
  wkt: string;
}

/** Positions come and go as whole numbers of this many a degree, so that they can be joined on. */
export const STEPS_A_DEGREE = 1e7;

/** A row for each zone that holds a point. The file `zones` is a JSON array of `Zone`. */
export default defineUdf({
  name: 'zones',
  inputs: { points: { lat_steps: 'int', lon_steps: 'int' } },
  outputs: { hits: { lat_steps: 'int', lon_steps: 'int', layer: 'string', zone: 'string' } },
  start(_: object, readFile) {
    const zones: Zone[] = JSON.parse(new TextDecoder().decode(readFile('zones')));
    const index = new PolygonIndex(zones.map(({ wkt }) => parseWktArea(wkt)));
    return ({ points }) => {
      const hits = {
        lat_steps: [] as number[],
        lon_steps: [] as number[],
        layer: [] as string[],
        zone: [] as string[],
      };
      for (let i = 0; i < points.length; i++) {
        const [lat, lon] = [points.lat_steps[i], points.lon_steps[i]];
        for (const found of index.areasAt(lat / STEPS_A_DEGREE, lon / STEPS_A_DEGREE)) {
          hits.lat_steps.push(lat);
          hits.lon_steps.push(lon);
          hits.layer.push(zones[found].layer);
          hits.zone.push(zones[found].zone);
        }
      }
      return { hits };
    };
  },
});
