import { type Field, LATITUDE, LONGITUDE, names, TIME } from '../records/fields.ts';

const SITE_ID = {
  type: 'text',
  required: true,
  isKey: true,
  names: names(`station id, station number, station code, site code, parking id, car park id, garage id, location id,
    sensor id, kiosk id, id stazione, id estación, id station, stations id`),
  weakNames: names(`id, station, site, number, code, system code number, stazione, estación, location, sensor, parking,
    garage, kiosk, feature id, station name, site name, name`),
} as const satisfies Field;

const CAPACITY = {
  type: 'number',
  isCount: true,
  names: names(`total slots, total docks, total stands, total spaces, dock count, docks count, bike stands, nb docks,
    capacità, capacidad, capacité, kapazität`),
  weakNames: names('total, size'),
} as const satisfies Field;

export const SITE_FIELDS = {
  site_id: { ...SITE_ID, weakNames: SITE_ID.weakNames.filter((name) => name !== 'location') },
  name: { type: 'text', names: names('station name, site name, nome, nom, nombre'), weakNames: names('title, label') },
  lat: LATITUDE,
  lon: LONGITUDE,
  capacity: CAPACITY,
} as const;

export const READING_FIELDS = {
  site_id: SITE_ID,
  ts: { ...TIME, weakNames: [...TIME.weakNames, ...names('last reported, last update, last updated, updated at')] },
  used: {
    type: 'number',
    isCount: true,
    names: names(`used slots, slots used, occupied, occupied slots, occupied spaces, bikes, bikes available,
      available bikes, num bikes available, free bikes, nb bikes, occupati, ocupados, belegt,
      num vehicles available`),
    weakNames: names('occupancy, vehicles, cars, bici, vélos'),
  },
  free: {
    type: 'number',
    isCount: true,
    names: names(`free slots, slots free, empty slots, free spaces, available spaces, docks, docks available,
      available docks, num docks available, free docks, empty docks, nb empty docks, available bike stands, liberi,
      libres, frei`),
    weakNames: names('vacant, available, spaces, slots'),
  },
  capacity: CAPACITY,
  state: { type: 'text', weakNames: names('status, stato, estado, état, zustand, level') },
} as const;
