import { STEPS_A_DEGREE } from '../../src/places/cell-grid.ts';
import { hexagonAt } from '../../src/places/hexagons.ts';
import { defineUdf } from '../../src/pipe/udf.ts';

/** As the UDF `zones`, for the cells of a grid. A point that is off the globe has no zone. */
export default defineUdf({
  name: 'hexagons',
  inputs: { points: { lat_steps: 'int', lon_steps: 'int' } },
  outputs: { hits: { lat_steps: 'int', lon_steps: 'int', zone: 'string' } },
  start:
    ({ grid }: { grid: string }) =>
    ({ points: { lat_steps, lon_steps } }) => {
      const zone = Array.from(lat_steps, (steps, i) => {
        const [lat, lon] = [steps / STEPS_A_DEGREE, lon_steps[i] / STEPS_A_DEGREE];
        return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? hexagonAt(lat, lon, grid) : null;
      });
      return { hits: { lat_steps, lon_steps, zone } };
    },
});
