import importPings from '../../../jobs/import/pings/index.ts';
import importPois from '../../../jobs/import/pois.ts';
import importZones from '../../../jobs/import/zones.ts';
import places from '../../../jobs/places/index.ts';

export const PLACE_TABLES = [
  'staypoints',
  'visits',
  'staypoint_labels',
  'staypoint_zones',
  'staypoint_pois',
  'flows',
  'commutes',
];

/** `places` on the residents of the small town, with its imports. */
export async function runPlaces(context, town) {
  await context.run(importPings, { source: town.people });
  await context.run(importZones, { source: town.districts });
  await context.run(importPois, { source: town.pois });
  await context.run(places, { layer: 'districts', minPeople: 1 });
}
