import { generateDrives } from '../../src/demo/drives.ts';
import { pingsCsv, roadsCsv, truthCsv } from '../../src/demo/files.ts';
import { districtsGeoJson, generateResidents, venuesCsv } from '../../src/demo/residents.ts';
import { readingsCsv, stationsCsv } from '../../src/demo/stations.ts';
import { generateTown } from '../../src/demo/town.ts';

export const DRIVES = 20;

/** Writes the input files of a small town into inputs/ of a scratch folder, and gives their paths. */
export function writeTown(scratch) {
  const town = generateTown({ blocks: 8 });
  const drives = [...generateDrives(town, DRIVES)];
  const { residents, venues } = generateResidents(town, 8);
  const write = (name, parts) => scratch.write(`inputs/${name}`, [...parts].join(''));
  return {
    roads: write('roads.csv', roadsCsv(town)),
    pings: write('pings.csv', pingsCsv(drives.flatMap((drive) => drive.pings))),
    truth: write('truth.csv', truthCsv(drives)),
    people: write('people.csv', pingsCsv(residents.flatMap((resident) => resident.pings))),
    districts: write('districts.geojson', [districtsGeoJson(town)]),
    pois: write('pois.csv', venuesCsv(venues, town)),
    stations: write('stations.csv', stationsCsv(town)),
    bikes: write('bikes.csv', readingsCsv()),
    stops: write('stops.csv', [
      'object_id,start,end,lat,lon\n',
      'a,2026-03-02 08:00,2026-03-02 17:00,45.1,9.1\n',
      'a,2026-03-02 18:00,2026-03-03 07:00,45.2,9.2\n',
      'a,never,2026-03-03 07:00,45.2,9.2\n',
    ]),
  };
}
