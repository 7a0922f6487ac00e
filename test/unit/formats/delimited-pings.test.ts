import { describe, expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { pingsOf, unix } from '../../support/read-pings.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();
const read = (content, options?) => pingsOf(write('van.csv', content), options);

const CLEAN = 'id,time,lat,lon\n007,2024-03-14 10:00:00,45.5,-9.25\nCafé,2024-03-14 13:00:30,45.75,-9.5\n';
const EXPECTED = [
  { object_id: '007', ts: unix('2024-03-14T10:00:00Z'), lat: 45.5, lon: -9.25, seq: 0 },
  { object_id: 'Café', ts: unix('2024-03-14T13:00:30Z'), lat: 45.75, lon: -9.5, seq: 1 },
];
const withHeader = (header) => CLEAN.replace(/.*/, header);
const SEMICOLONS = CLEAN.replaceAll(',', ';');

describe('an ordinary file gives the rows of a clean one', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'UTF-8 with a mark': `\uFEFF${CLEAN}`,
      'UTF-16 with a mark': iconv.encode(`\uFEFF${CLEAN}`, 'utf16le'),
      'UTF-16BE without a mark': iconv.encode(CLEAN, 'utf16be'),
      'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      'decomposed accents': CLEAN.normalize('NFD'),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      'CR, none at the end': CLEAN.trim().replaceAll('\n', '\r'),
      tabs: CLEAN.replaceAll(',', '\t'),
      pipes: CLEAN.replaceAll(',', '|'),
      spaces: CLEAN.replaceAll(',', '   '),
      'decimal commas': SEMICOLONS.replaceAll('.', ','),
      'quoted decimal commas': CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
      'quotes and spaces': CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      'empty rows': CLEAN.replaceAll('\n', '\n\n,,,\n  \n'),
      'a title': `Fleet report, March\nDate:,14/03/2024\nVehicle,all\n\n${CLEAN}`,
      'a sep= line': `sep=;\n${SEMICOLONS}`,
      'a row of units': withHeader('id,time,lat,lon\n,UTC,deg,deg'),
      'trailing separators': CLEAN.replaceAll('\n', ',\n'),
      "Excel's guard of zeros": CLEAN.replace('007', '="007"'),
      Italian: withHeader('Targa,Data,Latitudine,Longitudine'),
      German: withHeader('Fahrzeug-ID,Zeitstempel,Breitengrad,LÄNGENGRAD'),
      French: withHeader('Véhicule,Horodatage,Latitude (°),Longitude (°)'),
      'x and y': withHeader(' Device ID , GPS_Time ,Y,X'),
      'names within names': withHeader('uid,position_time,gps_lat,gpsLng'),
      'an unknown name for the time': withHeader('id,moment,lat,lon'),
      'date and time apart': withHeader('id,Datum,Uhrzeit,lat,lon').replace(/(\d) (\d)/g, '$1,$2'),
      'a time of day under an unknown name': withHeader('id,date,hms,lat,lon').replace(/(\d) (\d)/g, '$1,$2'),
      'date and time in bare figures': withHeader('id,date,time,lat,lon')
        .replace(/(\d) (\d)/g, '$1,$2')
        .replace(/(?<=\d)[-:]/g, ''),
      'year to second apart': withHeader('id,year,month,day,hour,minute,second,lat,lon').replace(/(?<=\d)[-: ]/g, ','),
      'a zone in the name': withHeader('id,Time (UTC+0),lat,lon'),
      'the same times twice': withHeader('id,time,timestamp,lat,lon').replace(
        /2024.{15}/g,
        (time) => `${time},${unix(`${time}Z`)}`,
      ),
      'hemispheres in their own columns': withHeader('id,time,lat,N/S,lon,E/W').replace(/,-(.*)/g, ',N,$1,W'),
      'spaces, also in a name': withHeader('Device ID,time,lat,lon').replaceAll(',', '  '),
      'degrees and minutes': CLEAN.replace('45.5,-9.25', `45°30'N,9°15'0"W`),
      'points as WKT': withHeader('id,time,geom').replace(/(45[\d.]+),(.*)/g, 'POINT ($2 $1)'),
    }),
  )('%s', async (_, content) => {
    const { rows, dropped } = await read(content);
    expect(rows).toEqual(EXPECTED);
    expect(dropped).toEqual({});
  });
});

test('one line says how the file was read', async () => {
  const content = iconv.encode(
    'Gerät;Datum;Zeit;Breite;Länge;Speed (km/h)\nA;14.03.2024;10:00;45,5;9,25;36\n',
    'latin1',
  );
  const { rows, manner } = await read(content, { timeZone: 'Europe/Berlin' });
  expect(rows).toMatchObject([{ ts: unix('2024-03-14T09:00Z'), speed_mps: 10, utc_offset_s: 3600 }]);
  expect(manner).toMatch(
    'as CSV, Windows-1252, semicolons; object_id=Gerät, ts=Datum+Zeit (day-first dates in Europe/Berlin), lat=Breite, lon=Länge, speed_mps=Speed (km/h) (from kmh)',
  );
});

test('a file without a header is read by positions from 1', async () => {
  const body = CLEAN.replace(/.*\n/, '');
  await expect(read(body)).rejects.toThrow(/no header, and 4 columns.*--column lat=POSITION/);
  expect((await read(body, { column: { object_id: '1', lat: '3', lon: '4' } })).rows).toEqual(EXPECTED);
});

test('a file without ids is one object, told from its namesakes by its folder', async () => {
  const content = 'time,lat,lon\n1700000000,45,9\n';
  const files = ['ann/day.csv', 'bob/day.csv', 'ann/night.csv'].map((name) => write(name, content));
  expect((await pingsOf(files)).column('object_id')).toEqual(['ann/day', 'bob/day', 'night']);
});

test('an id that numbers the rows is not the object', async () => {
  const rows = [1, 2, 3, 4, 5].map((id) => `${id},${1_700_000_000 + id},45,9\n`).join('');
  expect(new Set((await read(`id,time,lat,lon\n${rows}`)).column('object_id'))).toEqual(new Set(['van']));
  const snapshot = rows.replace(/17\d+/g, '1700000000');
  expect((await read(`id,time,lat,lon\n${snapshot}`)).column('object_id')).toEqual(['1', '2', '3', '4', '5']);
});

test('pings without times keep their order, as one trip', async () => {
  const { rows } = await read('lat,lon\n45.2,9\n45.1,9\n');
  expect(rows.map(({ lat, seq, ts }) => [lat, seq, ts])).toEqual([
    [45.2, 0, undefined],
    [45.1, 1, undefined],
  ]);
  expect(rows[0].trip_id).toMatch(/^van-/);
  expect(rows[1].trip_id).toBe(rows[0].trip_id);
});

test('bad rows are counted by reason, with their lines', async () => {
  const good = 'a,1700000000,45,9,1\n'.repeat(6);
  const bad = ['a,soon,45,9', 'a,1700000000,,9', 'a,1700000000,0,0', 'a,1700000000,95,9', 'a,1700000000,45,5,9,25'];
  const { rows, log } = await read(
    `id,time,lat,lon,speed\n"two\nlines",1700000000,45,9,fast\n${bad.join('\n')}\n${good}`,
  );
  expect(rows).toHaveLength(7);
  expect(
    log.tally
      .describe()
      .map((line) => line.replace(/\(\/.*van/, '(van'))
      .sort(),
  ).toEqual([
    '1 more cells than the header (van.csv:8)',
    '1 no fix (0, 0) (van.csv:6)',
    '1 no lat (van.csv:5)',
    '1 position out of range (van.csv:7)',
    '1 unreadable ts (van.csv:4)',
  ]);
  expect(log.remarks.counts()).toEqual({ 'with an unreadable speed_mps, left empty': 1 });
});

test.each([
  [
    'most rows are bad',
    'time,lat,lon\n1700000000,45,9\n1700000001,x,9\n1700000002,y,9\n',
    /Fewer than half.*2 unreadable lat/,
  ],
  [
    'two columns fit',
    'time,start_lat,end_lat,lon\n1700000000,45,46,9\n',
    /"start_lat" and "end_lat".*--column lat=start_lat/,
  ],
  ['coordinates are swapped', 'time,lat,lon\n1700000000,116.3,39.9\n', /swapped.*--column lat=lon --column lon=lat/],
  ['coordinates are projected', 'time,y,x\n1700000000,5036236.69,515194.5\n', /projected.*--crs/],
  ['times have no dates', 'time,lat,lon\n10:00:00,45,9\n', /no dates.*--column ts=DATE\+TIME/],
  ['a column may be the time', 'stamp,lat,lon\n1700000000,45,9\n', /"stamp" may hold the times/],
  ['a quote stays open', `${CLEAN}"a,1700000000,45,9\n`, /van.csv:4: a quote opens here/],
  ['the code page is not Western', iconv.encode(CLEAN.replace('Café', 'Москва'), 'cp1251'), /--encoding/],
  ['there is only a header', 'time,lat,lon\n', /has no rows/],
  ['the file is empty', '', /is empty/],
])('stops and says why when %s', async (_, content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('the flags that the errors name settle them', async () => {
  const swapped = await read('lat,lon\n116.3,39.9\n', { column: { lat: 'lon', lon: 'lat' } });
  expect(swapped.rows).toMatchObject([{ lat: 39.9, lon: 116.3 }]);
  const [projected] = (await read('y,x\n5000000,500000\n', { crs: 'EPSG:25832' })).rows;
  expect(projected.lon).toBeCloseTo(9, 6);
  expect(projected.lat).toBeCloseTo(45.15348, 4);
  const russian = await read(iconv.encode(CLEAN.replace('Café', 'Москва'), 'cp1251'), { encoding: 'windows-1251' });
  expect(russian.column('object_id')).toEqual(['007', 'Москва']);
  expect((await read('lat,lon,speed\n45,9,72\n', { units: { speed_mps: 'km/h' } })).column('speed_mps')).toEqual([20]);
});

test('a wrong --column is refused with the choices', async () => {
  await expect(read(CLEAN, { column: { lat: 'north' } })).rejects.toThrow(/no column "north".*id, time, lat, lon/);
  await expect(read(CLEAN, { column: { height: 'lat' } })).rejects.toThrow(/Choose from object_id/);
});
