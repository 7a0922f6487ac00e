import { defineUdf } from '../../src/pipe/udf.ts';
import { findStaypoints, type StaypointOptions } from '../../src/places/staypoints.ts';

/** One person's staypoints, numbered from 1, and the cells of each. */
export default defineUdf({
  name: 'patchwork',
  inputs: { cells: { cell: 'bigint', pings: 'bigint', lingering: 'bigint', lat: 'fixed7', lon: 'fixed7' } },
  outputs: {
    places: { place: 'int', lat: 'fixed7', lon: 'fixed7', pings: 'bigint', cells: 'int', radius_m: 'fixed2' },
    cells: { cell: 'bigint', place: 'int' },
  },
  start: (options: StaypointOptions) => (group) => {
    const found = findStaypoints(group.cells, options);
    return {
      places: {
        place: found.map((_, i) => i + 1),
        lat: found.map(({ lat }) => lat),
        lon: found.map(({ lon }) => lon),
        pings: found.map(({ pings }) => pings),
        cells: found.map(({ cells }) => cells.length),
        radius_m: found.map(({ radiusM }) => radiusM),
      },
      cells: {
        cell: found.flatMap(({ cells }) => cells),
        place: found.flatMap(({ cells }, i) => cells.map(() => i + 1)),
      },
    };
  },
});
