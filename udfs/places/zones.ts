import { parseWktArea } from '../../src/geo/area.ts';
import { PolygonIndex } from '../../src/geo/polygon-index.ts';
import { STEPS_A_DEGREE } from '../../src/places/cell-grid.ts';
import { defineUdf } from '../../src/pipe/udf.ts';

export interface Zone {
  layer: string;
  zone: string;
  wkt: string;
}

/**
 * A row for each zone that holds a point, and one without a zone for each layer that has none.
 * The file `zones` is a JSON array of `Zone`.
 */
export default defineUdf({
  name: 'zones',
  inputs: { points: { lat_steps: 'int', lon_steps: 'int' } },
  outputs: { hits: { lat_steps: 'int', lon_steps: 'int', layer: 'string', zone: 'string' } },
  start(_: object, readFile) {
    const zones: Zone[] = JSON.parse(new TextDecoder().decode(readFile('zones')));
    const index = new PolygonIndex(zones.map(({ wkt }) => parseWktArea(wkt)));
    const layers = [...new Set(zones.map(({ layer }) => layer))];
    return ({ points }) => {
      const hits = {
        lat_steps: [] as number[],
        lon_steps: [] as number[],
        layer: [] as string[],
        zone: [] as (string | null)[],
      };
      for (let i = 0; i < points.length; i++) {
        const [lat, lon] = [points.lat_steps[i], points.lon_steps[i]];
        const found = index.areasAt(lat / STEPS_A_DEGREE, lon / STEPS_A_DEGREE).map((area) => zones[area]);
        const missed = layers.filter((layer) => !found.some((zone) => zone.layer === layer));
        for (const { layer, zone } of [...found, ...missed.map((name) => ({ layer: name, zone: null }))]) {
          hits.lat_steps.push(lat);
          hits.lon_steps.push(lon);
          hits.layer.push(layer);
          hits.zone.push(zone);
        }
      }
      return { hits };
    };
  },
});
