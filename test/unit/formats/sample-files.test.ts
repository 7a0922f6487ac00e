// Small invented files, after the shapes of public ones, that a reader could get wrong without failing.
import { expect, test } from '@jest/globals';
import { findPoiSources, readPois } from '../../../src/formats/pois/read-pois.ts';
import { READING_FIELDS, SITE_FIELDS } from '../../../src/formats/readings/fields.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import { fixture, pingsOf, unix } from '../../support/read-pings.ts';
import { recordsOf } from '../../support/read-records.ts';

const at = (clock, day = 14) => unix(`2024-03-${day}T${clock}Z`);
const THIRD = { ts: at('10:00:20'), lat: 50, lon: expect.closeTo(10.002, 7) };
const BUS_B = { trip_id: 'TB', ts: at('10:00:00'), lat: 51, speed_mps: 8, heading_deg: 90 };

test.each([
  ['gtfs-rt.json', 2, 'A B', BUS_B],
  ['gtfs-rt-entities.jsonl', 2, 'A B', BUS_B],
  ['json-per-vehicle.json', 6, 'A B', THIRD],
  ['hive-partitioned', 6, 'A B', { lat: 51 }],
  ['hive-partitioned/vehicle_id=B', 3, 'B', { lat: 51 }],
  ['hive-duckdb', 12, 'A B', { ts: at('10:00:20', 15) }],
  ['hive-no-extension', 3, 'A', THIRD],
  ['mixed-folder', 15, '1 2 3 A', THIRD],
  ['owntracks.json', 4, 'AA BB', { speed_mps: 10, accuracy_m: 5 }],
  ['owntracks.rec', 3, 'AA', { ...THIRD, speed_mps: 10 }],
  ['parquet-binary-id.parquet', 3, 'ff01 fe01 fd01', THIRD],
  ['time-korean-pm.csv', 2, 'A', { ts: at('15:04:05') }],
  ['time-chinese-pm.csv', 2, 'A', { ts: at('15:04:05') }],
  ['time-greek-pm.csv', 2, 'A', { ts: at('15:04:05') }],
  ['time-iana.csv', 2, 'A', { ts: at('19:04:15'), utc_offset_s: -14_400 }],
  ['parquet-date-and-time.parquet', 3, 'A', THIRD],
  ['date-and-seconds.csv', 4, 'A', { ts: at('10:00:00') }],
  ['moving-features.geojson', 3, 'moving-features', THIRD],
  ['ozi.plt', 3, 'ozi', THIRD],
  ['line-m.shp', 2, 'line-m', { ts: at('10:00:10') }],
  ['kml-track-and-path.kml', 2, 'kml-track-and-path', { ts: at('10:00:10') }],
  ['kml-points-and-path.kml', 3, 'kml-points-and-path', THIRD],
  ['movebank-missed-fixes.csv', 2, 'Fox1', { ts: at('10:30:00') }],
  ['gpx-ampersand.gpx', 3, 'gpx-ampersand', THIRD],
  ['location-text.csv', 3, 'A', THIRD],
  ['log.nmea', 3, 'log', { ...THIRD, speed_mps: expect.closeTo(6.173, 2), heading_deg: 90 }],
  ['google-timeline.json', 3, 'google-timeline', { ts: at('09:02:00'), lon: 10.002, utc_offset_s: 3600 }],
  ['encoded-polyline.csv', 3, 'encoded-polyline', { trip_id: 't1', lat: 50, lon: 10.002 }],
  ['esri.json', 3, 'A', THIRD],
  ['ride.fit', 3, 'ride', { ...THIRD, ts: at('10:00:20', 16) }],
  ['ride.tcx', 3, 'ride', { ...THIRD, ts: at('10:00:20', 15) }],
  ['pings.xlsx', 3, 'A', THIRD],
  ['ais.csv', 2, '999000001', { speed_mps: expect.closeTo(5.144, 2), heading_deg: 90 }],
])('%s has %i pings of %s', async (file, count, objects, last) => {
  const { rows, column, warnings } = await pingsOf(fixture(file));
  expect([rows.length, [...new Set(column('object_id'))].join(' '), warnings]).toEqual([count, objects, '']);
  expect(rows.at(-1)).toMatchObject(last);
});

/** The options that flags such as `--column lat=3 --time-format "yy"` give. */
function optionsOf(flags) {
  const column = Object.fromEntries(
    [...flags.matchAll(/--column (\w+)=(\S+)/g)].map(([, name, value]) => [name, value]),
  );
  return { column, timeFormat: /--time-format "(.*?)"/.exec(flags)?.[1] };
}

const LOGGER = '--column ts=DATE+TIME --time-format "yyMMdd HHmmss"';

test.each([
  ['wkt-lat-first.txt', '--column object_id=1', '--column lat=3.lon --column lon=3.lat', 2, { lat: 50, lon: 10.002 }],
  ['unknown-id-column.csv', '', '--column object_id=cab', 2, { object_id: 'B' }],
  ['unknown-id-column.csv', '', '--column object_id=none', 1, { lat: 51 }],
  ['headerless-two-vehicles.csv', '--column lat=4 --column lon=3', '--column object_id=1', 2, { object_id: '8' }],
  ['time-yymmddhhmmss.csv', '', '--time-format "yyMMddHHmmss"', 1, { ts: at('15:05:05') }],
  ['logger-yymmdd.csv', '', LOGGER, 1, { ts: at('11:00:00') }],
  ['logger-yymmdd.csv', '--column ts=DATE', LOGGER, 1, { ts: at('11:00:00') }],
  ['parquet-date-and-time.parquet', '--column ts=date', '--column ts=DATE+TIME', 1, THIRD],
])('%s %s is refused, and read with the advised %s', async (file, flags, advice, objects, last) => {
  await expect(pingsOf(fixture(file), optionsOf(flags))).rejects.toThrow(advice);
  const { rows, column } = await pingsOf(fixture(file), optionsOf(`${flags} ${advice}`));
  expect(new Set(column('object_id')).size).toBe(objects);
  expect(rows.at(-1)).toMatchObject(last);
});

test.each([
  ['excel-rounded-imei.csv', /^Column "imei" .* ids that a spreadsheet rounded[^\n]*$/],
  ['time-sci.csv', /^Column "time" .* times that a spreadsheet rounded[^\n]*$/],
  ['stray-quotes.csv', /stray quote \(.*stray-quotes.csv:3\)/],
])('%s is read with a warning', async (file, warning) => {
  expect((await pingsOf(fixture(file))).warnings).toMatch(warning);
});

test.each([
  [
    'gbfs-station_status.json',
    READING_FIELDS,
    [
      { site_id: '1', used: 4, ts: 1_710_410_390 },
      { site_id: '2', used: 5 },
    ],
  ],
  [
    'gbfs-station_information.json',
    SITE_FIELDS,
    [
      { site_id: '1', lon: 10.01 },
      { site_id: '2', capacity: 10 },
    ],
  ],
  ['sites-thousands.csv', SITE_FIELDS, [{ capacity: 1500 }, { capacity: 800 }]],
  ['readings-thousands.csv', READING_FIELDS, [{ used: 950 }, { used: 1200 }]],
  ['readings-wide-units.csv', READING_FIELDS, [{ site_id: 'North Garage' }, { site_id: 'South Garage' }]],
  ['readings-float-ids.csv', READING_FIELDS, [{ site_id: '1' }, { site_id: '2' }]],
])('%s gives its records', async (file, fields, rows) => {
  expect(await recordsOf(fixture(file), fields)).toMatchObject({ rows, warnings: '' });
});

test('names in a Central European code page are refused, and read with the advised --encoding', async () => {
  await expect(recordsOf(fixture('cp1250.csv'), SITE_FIELDS)).rejects.toThrow('--encoding windows-1250');
  const { rows } = await recordsOf(fixture('cp1250.csv'), SITE_FIELDS, { encoding: 'windows-1250' });
  expect(rows[0].name).toBe('Żółta Łąka');
});

test("a shapefile's text is decoded by the language byte of its table", async () => {
  const [source] = await findPoiSources([fixture('dbf-cp1251/sites.shp')]);
  expect((await readPois(source, {}, new ReadLog()).next()).value).toMatchObject([{ name: 'Северная' }]);
});

test('a format that is not read is named, with a command that converts it', async () => {
  await expect(pingsOf(fixture('roads.graphml'))).rejects.toThrow(/is GraphML.*save_graph_geopackage/);
});
