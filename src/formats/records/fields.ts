/** A column that an importer wants, under our name for it. */
export interface Field {
  /** `text` gives strings. The others give doubles: a `time` in Unix seconds, a `boolean` as 1 or 0. */
  type: 'text' | 'number' | 'boolean' | 'time' | 'latitude' | 'longitude';
  /** Its usual names, besides ours. Letter case, accents, punctuation and a unit in brackets do not count. */
  names?: readonly string[];
  /** Names that count only where no column has a usual one, such as `id` or `y`; the earlier the better. */
  weakNames?: readonly string[];
  /** As a last resort, a column counts whose name has one of these words, as `gps_lat` has `lat`. */
  words?: readonly string[];
  /** `true`: the file must have the column, and a row needs a value. `'if-present'`: only the latter. */
  required?: boolean | 'if-present';
  /** Factors to our unit, by the unit that ends the column's name: `{ kmh: 1 / 3.6 }`. */
  units?: Readonly<Record<string, number>>;
  /** Units that a name implies, as `SOG` does knots. */
  impliedUnits?: Readonly<Record<string, string>>;
  /** A second column, for the rows whose value is missing or is above `max`. */
  otherwise?: { names: readonly string[]; max: number };
  /** A number of things, in which 1,500 and 1.500 are thousands. */
  isCount?: boolean;
  /** An id that other files share. pandas writes 12 as 12.0 in a column that has gaps. */
  isKey?: boolean;
  /** What the user is told that a column without a unit was taken to be in. */
  assumedUnit?: string;
}

export type Fields = Readonly<Record<string, Field>>;

/** Columns of equal length. A missing value is null in text and NaN elsewhere. */
export type Columns<F extends Fields> = {
  -readonly [Name in keyof F]: F[Name]['type'] extends 'text' ? (string | null)[] : Float64Array;
};

/** Splits a list of names that is written with commas. */
export const names = (list: string): string[] => list.split(',').map((name) => name.trim());

export const LATITUDE = {
  type: 'latitude',
  required: true,
  names: names(`lat, latitude, latitudine, latitud, lattitude, breitengrad, breite, geografische breite, breedtegraad,
    szerokość, szerokość geograficzna, breddgrad, breddegrad, leveysaste, широта, 纬度, 緯度`),
  weakNames: names('y, lat y, y coord, coord y, point y, y coordinate, coordinate y, northing'),
  words: names('lat, latitude, latitudine, latitud, breitengrad'),
  units: { e7: 1e-7, e6: 1e-6 },
} as const satisfies Field;

export const LONGITUDE = {
  type: 'longitude',
  required: true,
  names: names(`lon, lng, long, longitude, longitudine, longitud, längengrad, laengengrad, geografische länge,
    lengtegraad, długość geograficzna, längdgrad, lengdegrad, længdegrad, pituusaste, долгота, 经度, 経度`),
  weakNames: names('x, lon x, x coord, coord x, point x, x coordinate, coordinate x, easting, länge, laenge, długość'),
  words: names('lon, lng, long, longitude, longitudine, longitud, längengrad'),
  units: { e7: 1e-7, e6: 1e-6 },
} as const satisfies Field;

/** A date in one column and a time of day in another are read together. */
export const TIME = {
  type: 'time',
  required: true,
  names: names(`ts, timestamp, time, datetime, date, date and time, gps time, gps date, fix time, recorded at, epoch,
    unix time, unix timestamp, date taken, taken at, data, ora, orario, data ora, data e ora, datum, zeit, uhrzeit,
    zeitstempel, zeitpunkt, datum zeit, datum uhrzeit, heure, date heure, date et heure, horodatage, fecha, hora,
    fecha hora, fecha y hora, data hora, data e hora, tijd, tijdstip, datum tijd, czas, godzina, tid, dato,
    дата, время, 时间`),
  weakNames: names('tst, t, dt, utc, when, device time, local time, start time, begin, created at, tempo, temps'),
  words: names('timestamp, datetime, time, date, ts, zeit, datum, fecha, ora, heure'),
  units: { utc: 1, gmt: 1, s: 1, ms: 1 },
} as const satisfies Field;

/** What is tracked, the likeliest first. */
const OBJECTS = names(`device, vehicle, user, object, unit, tracker, asset, taxi, car, truck, bus, bike, vessel, animal,
  person, owner, veicolo, dispositivo, utente, mezzo, fahrzeug, gerät, geräte, benutzer, véhicule, appareil,
  utilisateur, vehículo, usuario, veículo, voertuig, pojazd`);

export const OBJECT_ID = {
  type: 'text',
  required: 'if-present',
  names: [
    ...OBJECTS.flatMap((object) => [`${object} id`, `id ${object}`]),
    ...names('uid, custom id, individual local identifier, mmsi'),
  ],
  weakNames: [
    ...OBJECTS.flatMap((object) => [object, `${object} nr`, `${object} number`, `${object} name`]),
    ...names(`imei, plate, license plate, registration, targa, kennzeichen, immatriculation, matrícula, kenteken, vin,
      driver id, driver, id, identifier, identifiant`),
  ],
} as const satisfies Field;

/** WKT, WKB, GeoJSON, a JSON array of positions, "lat, lon" or an encoded polyline. */
export const GEOMETRY = {
  type: 'text',
  names: names('geom, wkt, the geom, polyline, linestring, geometria, geometrie, geojson, wkt geom, coordinates'),
  weakNames: names(`shape, line, path, trajectory, track, route, points, coords, point, location, position, pos, wkb,
    wkb geometry, geog, geography, geolocation, lat lon, lat lng, lat long, geo point, geo point 2d, encoded polyline,
    summary polyline, overview polyline, polyline6`),
} as const satisfies Field;
