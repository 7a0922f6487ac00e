import { type Fields, LATITUDE, LONGITUDE, names, OBJECT_ID, TIME } from './records/fields.ts';

export const VISIT_FIELDS = {
  object_id: { ...OBJECT_ID, names: [...OBJECT_ID.names, 'useruuid'] },
  place_id: {
    type: 'text',
    names: names('location id, loc, loc id, cluster, cluster id, venue id, poi id, destination id'),
    weakNames: names('place, location, venue, place name, site'),
  },
  arrived_at: {
    type: 'time',
    required: true,
    names: names(`start, start time, started at, start timestamp, start datetime, arrival, arrival time, arrived,
      arrive, begin, entered at, check in, t start`),
    weakNames: names('datetime, timestamp, time, ts, from'),
    units: TIME.units,
  },
  left_at: {
    type: 'time',
    required: true,
    names: names(`end, end time, ended at, finished at, end timestamp, end datetime, departure, departure time,
      departed at, departed, left, leave, leaving datetime, exited at, check out, t end`),
    weakNames: names('to, until, stop'),
    units: TIME.units,
  },
  lat: { ...LATITUDE, required: false },
  lon: { ...LONGITUDE, required: false },
} as const satisfies Fields;
