import { type Fields, LATITUDE, LONGITUDE, names, OBJECT_ID, TIME } from '../records/fields.ts';

const KMH = 1 / 3.6;
const KNOT = 1852 / 3600;

export const PING_FIELDS = {
  object_id: OBJECT_ID,
  trip_id: {
    type: 'text',
    names: names(`track id, trajectory id, traj id, trace id, journey id, ride id, id viaggio, fahrt id, id trajet,
      id viaje, id viagem, rit id`),
    weakNames: names('trip, tripleg id, journey, viaggio, fahrt, trajet, viaje, viagem'),
  },
  ts: { ...TIME, required: 'if-present' },
  lat: LATITUDE,
  lon: LONGITUDE,
  accuracy_m: {
    type: 'number',
    names: names(`accuracy, horizontal accuracy, gps accuracy, h accuracy, hacc, accuratezza, precisione, genauigkeit,
      précision, precisión, precisão, nauwkeurigheid, dokładność`),
    weakNames: names('acc'),
    units: { m: 1, meters: 1, metres: 1, cm: 0.01, ft: 0.3048 },
  },
  speed_mps: {
    type: 'number',
    names: names(`speed, gps speed, ground speed, velocity, velocità, geschwindigkeit, vitesse, velocidad, velocidade,
      snelheid, prędkość, hastighet`),
    weakNames: names('spd, vel, sog, speed over ground'),
    impliedUnits: { sog: 'kn', speedoverground: 'kn' },
    units: { mps: 1, ms: 1, kmh: KMH, kph: KMH, kmph: KMH, mph: 0.44704, kn: KNOT, kt: KNOT, kts: KNOT, knots: KNOT },
    assumedUnit: 'm/s; see --speed-unit',
  },
  heading_deg: {
    type: 'number',
    names: names('heading, gps heading'),
    weakNames: names(`course, bearing, cog, azimuth, direction, direzione, rotta, richtung, kurs, cap, rumbo, rumo,
      koers, kierunek`),
    // AIS writes 511 for a ship that does not tell where its bow points.
    otherwise: { names: names('cog, course over ground'), max: 360 },
    units: { deg: 1, degrees: 1 },
  },
  utc_offset_s: { type: 'number', units: { s: 1, min: 60, h: 3600 } },
} as const satisfies Fields;

/** The fields of a vertex, in the order of its cells. It needs no time. */
export const VERTEX_FIELDS = {
  ...PING_FIELDS,
  ts: { ...TIME, required: false },
  /** To add to `ts`. Every vertex of a line has it, and no lone point. */
  elapsed_s: { type: 'number' },
} as const satisfies Fields;

/** The table `pings` as `export` writes it, where some trips may have times and others only their order. */
export const EXPORTED_FIELDS = {
  ...PING_FIELDS,
  ts: { ...TIME, required: false },
  seq: { type: 'number', required: true },
} as const satisfies Fields;

export type VertexField = keyof typeof VERTEX_FIELDS;

/** Outside these ranges a value stands for "unknown", as the -1 that phones write. */
export const PLAUSIBLE = {
  accuracy_m: [0, Infinity],
  speed_mps: [0, Infinity],
  heading_deg: [0, 360],
  utc_offset_s: [-18 * 3600, 18 * 3600],
} as const;
