import { join } from 'node:path';
import { districtsGeoJson, generateResidents, type Resident, venuesCsv } from '../../src/demo/residents.ts';
import type { Spot, Town } from '../../src/demo/town.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import { distanceM } from '../../src/geo/distance.ts';
import type { JobContext } from '../../src/job/context.ts';
import importPois from '../import/pois.ts';
import importZones from '../import/zones.ts';
import places from '../places/index.ts';
import type { DemoPart } from './part.ts';

const RESIDENTS = 80;
const LAYER = 'districts';
/** A label is right when its staypoint lies this near the true place. */
const RIGHT_WITHIN_M = 50;

interface Score {
  right: number;
  planted: number;
}

/** Residents with known homes, jobs and errands. */
export function residents(town: Town): DemoPart {
  const { residents: people, venues } = generateResidents(town, RESIDENTS);
  return {
    pings: { rows: people.flatMap(({ pings }) => pings), prefix: 'resident-' },
    async prepare(context, folder) {
      const [districts, pois] = [join(folder, `${LAYER}.geojson`), join(folder, 'pois.csv')];
      await writeWholeFile(districts, [districtsGeoJson(town)]);
      await writeWholeFile(pois, venuesCsv(venues, town));
      await context.run(importZones, { source: districts });
      await context.run(importPois, { source: pois });
    },
    async run(context) {
      await context.run(places, { layer: LAYER, by: 'zone,label,from_hour' });

      const [homes, jobs, errands] = await score(context, town, people);
      const of = ({ right, planted }: Score): string => `${right} of ${planted}`;
      const verdict = `Residents: ${of(homes)} homes, ${of(jobs)} workplaces and ${of(errands)} errands are right.`;
      return { verdict, homes, jobs, errands };
    },
  };
}

/** A person's label is right when it is on the true place and on no other. */
async function score(context: JobContext, town: Town, people: Resident[]): Promise<Score[]> {
  const { tables } = context;
  const labelled = (await tables.read('staypoint_labels')).join(await tables.read('staypoints'), [
    'object_id',
    'place_id',
  ]);
  const rows = await context.collect<{ object_id: string; label: string; lat: number; lon: number }>(labelled);
  const count = (label: string, truthOf: (person: Resident) => Spot | undefined): Score => {
    const planted = people.filter(truthOf);
    const right = planted.filter((person) => {
      const [lon, lat] = town.lonLat(truthOf(person)!);
      const given = rows.filter((row) => row.object_id === person.objectId && row.label === label);
      return given.length > 0 && given.every((row) => distanceM(row.lat, row.lon, lat, lon) <= RIGHT_WITHIN_M);
    });
    return { right: right.length, planted: planted.length };
  };
  return [
    count('home', ({ home }) => home),
    count('work', ({ work }) => work),
    count('frequented', ({ errand }) => errand),
  ];
}
