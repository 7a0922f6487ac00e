// The several ways in which each kind of file is laid out.
import { expect, test } from '@jest/globals';
import { encode } from '@googlemaps/polyline-codec';
import { readFileSync } from 'node:fs';
import { READING_FIELDS, SITE_FIELDS } from '../../../src/formats/readings/fields.ts';
import { VISIT_FIELDS } from '../../../src/formats/visit-fields.ts';
import { fixture, pingsOf, unix } from '../../support/read-pings.ts';
import { recordsOf } from '../../support/read-records.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { zipOf } from '../../support/zip.ts';

const { write, path } = scratchFolder();
const json = (value) => write('feed.json', JSON.stringify(value, null, 1));
const [T0, T1] = ['2024-03-14T10:00:00Z', '2024-03-14T10:05:00Z'];
const ping = (lat) => ({ time: T0, lat, lon: 9 });

test.each(
  Object.entries({
    'a list under unknown members': {
      errors: [],
      links: [{ id: 1 }],
      a: {
        b: {
          fixes: [
            { uid: 'A', ...ping(45) },
            { uid: 'B', ...ping(46) },
          ],
        },
      },
    },
    'lists in lists': {
      fleet: ['A', 'B'].map((id, i) => ({ vehicle: { id }, days: [{ fixes: [{ id: 7, ...ping(45 + i) }] }] })),
    },
    'an id after its list': ['A', 'B'].map((uid, i) => ({ track: [ping(45 + i)], uid })),
    'lists keyed by ids': { A: [ping(45)], B: [ping(46)] },
    'records with lists of their own': ['A', 'B'].map((uid, i) => ({
      uid,
      ...ping(45 + i),
      activity: [{ timestamp: T1, id: 1 }],
    })),
    "GBFS's free bikes": {
      data: { bikes: ['A', 'B'].map((id, i) => ({ bike_id: id, lat: 45 + i, lon: 9, is_reserved: false })) },
      last_updated: unix(T0),
      ttl: 0,
    },
    'GTFS-realtime with labels, and a time in its header': {
      header: { timestamp: unix(T0) },
      entity: [
        { id: 't', trip_update: { vehicle: { id: 'C' }, stop_time_update: [{ stop_id: 1 }] } },
        ...['A', 'B'].map((label, i) => ({
          id: i,
          vehicle: { position: { latitude: 45 + i, longitude: 9 }, vehicle: { label } },
        })),
      ],
    },
  }),
)('JSON with %s', async (_, value) => {
  expect((await pingsOf(json(value))).rows).toMatchObject([
    { object_id: 'A', ts: unix(T0), lat: 45 },
    { object_id: 'B', ts: unix(T0), lat: 46 },
  ]);
});

test('a list too long to hold keeps the fields before it, and a route does not take the time of its document', async () => {
  const note = 'x'.repeat(3000);
  const long = await pingsOf(json({ device: 'A', reply: { fixes: Array(1000).fill({ ...ping(45), note }) } }));
  expect([long.rows.length, long.rows[999].object_id]).toEqual([1000, 'A']);
  const route = await pingsOf(json({ id: 5, timestamp: T0, points: [{ lat: 45, lon: 9 }] }));
  expect(route.rows).toEqual([expect.not.objectContaining({ ts: unix(T0) })]);
  expect(route.column('object_id')).toEqual(['feed']);
});

test('GBFS is read from a log of snapshots, and in its third version', async () => {
  const station = {
    station_id: 's',
    num_vehicles_available: 3,
    num_docks_available: 1,
    vehicle_types_available: [{ vehicle_type_id: 'e', count: 3 }],
  };
  const log = [T0, T1].map((time) => JSON.stringify({ last_updated: time, data: { stations: [station] } })).join('\n');
  expect((await recordsOf(write('log.jsonl', log), READING_FIELDS)).rows).toMatchObject(
    [T0, T1].map((time) => ({ site_id: 's', ts: unix(time), used: 3 })),
  );
  const information = {
    data: { stations: [{ station_id: 's', name: [{ text: 'Pier', language: 'en' }], lat: 45, lon: 9 }] },
  };
  expect((await recordsOf(json(information), SITE_FIELDS)).rows).toMatchObject([{ name: 'Pier' }]);
});

test("GTFS-realtime's protobuf gives its vehicles, and refuses to be cut off", async () => {
  expect((await pingsOf(fixture('gtfs-rt.pb'))).rows).toMatchObject([
    { object_id: 'A', trip_id: 'TA', ts: unix(T0) + 5, lat: 50, lon: 10, speed_mps: 8, heading_deg: 90 },
    { object_id: 'B', ts: unix(T0), lat: 51 },
  ]);
  await expect(pingsOf(write('cut.pb', readFileSync(fixture('gtfs-rt.pb')).subarray(0, 60)))).rejects.toThrow(
    /truncated/,
  );
});

const E7 = { latitudeE7: 455_000_000, longitudeE7: 2 ** 32 - 92_500_000 };
const TIMELINES = {
  Android: {
    semanticSegments: [
      {
        startTime: T0,
        endTime: T1,
        visit: { hierarchyLevel: 0, topCandidate: { placeId: 'p', placeLocation: { latLng: '45.5°, -9.25°' } } },
      },
    ],
    rawSignals: [{ wifiScan: {} }, { position: { LatLng: '45.5°, -9.25°', timestamp: T1 } }],
  },
  iOS: [
    {
      startTime: T0,
      endTime: T1,
      visit: { hierarchyLevel: '0', topCandidate: { placeID: 'p', placeLocation: 'geo:45.5,-9.25' } },
    },
    {
      startTime: T0,
      endTime: T1,
      timelinePath: [{ point: 'geo:45.5,-9.25', durationMinutesOffsetFromStartTime: '5' }],
    },
  ],
  Takeout: {
    timelineObjects: [
      {
        placeVisit: {
          location: { ...E7, placeId: 'p' },
          duration: { startTimestampMs: `${unix(T0)}000`, endTimestampMs: `${unix(T1)}000` },
        },
      },
    ],
  },
};

test.each(Object.entries(TIMELINES))('Google Timeline from %s gives pings and visits', async (_, value) => {
  expect((await pingsOf(json(value))).rows.at(-1)).toMatchObject({ ts: unix(T1), lat: 45.5, lon: -9.25 });
  expect((await recordsOf(json(value), VISIT_FIELDS)).rows).toMatchObject([
    { place_id: 'p', arrived_at: unix(T0), left_at: unix(T1), lon: -9.25 },
  ]);
});

test('NMEA takes its date from a later sentence, passes midnight, and leaves out what is void or damaged', async () => {
  const sentence = (body) =>
    `$${body}*${Buffer.from(body)
      .reduce((sum, byte) => sum ^ byte, 0)
      .toString(16)
      .padStart(2, '0')}`;
  const fix = (time, quality = 1) => sentence(`GNGGA,${time},3330.0000,S,07015.0000,W,${quality},08,0.9,100.0,M,,,,`);
  const log = [
    '3.1,M,,*4F',
    sentence('GPRMC,235957,V,,,,,,,060180,,'),
    fix('235958.50'),
    sentence('GPGSV,1,1,00'),
    sentence('GNVTG,45.0,T,,M,10.0,N,18.5,K'),
    fix('235959').replace('3330', '3331'),
    `1710460800123 ${fix('000000')}`,
    sentence('GNRMC,000000,A,3330.0000,S,07015.0000,W,0.0,,150324,,'),
    fix('000001', 0),
    fix('000002'),
  ];
  const { rows, dropped } = await pingsOf(write('log.txt', log.join('\r\n')));
  expect(rows).toMatchObject([
    { ts: unix('2024-03-14T23:59:58.5Z'), lat: -33.5, lon: -70.25, heading_deg: 45 },
    { ts: unix('2024-03-15T00:00:00Z'), speed_mps: 0 },
    { ts: unix('2024-03-15T00:00:02Z') },
  ]);
  expect(dropped).toEqual({ 'no lat': 2, 'sentence with a wrong checksum': 1 });
});

test('a chain of FIT files is a trip each, and a damaged one is refused', async () => {
  const ride = readFileSync(fixture('ride.fit'));
  expect(new Set((await pingsOf(write('chain.fit', Buffer.concat([ride, ride])))).column('trip_id')).size).toBe(2);
  await expect(pingsOf(write('cut.fit', ride.subarray(0, -5)))).rejects.toThrow(/truncated or corrupt/);
});

test("a workbook's sheets of one header are one table, and one can be named", async () => {
  const book = fixture('sheets.xlsx');
  await expect(pingsOf(book)).rejects.toThrow('--column object_id=sheet');
  const { rows, manner } = await pingsOf(book, { column: { object_id: 'sheet' }, timeZone: 'Europe/Rome' });
  expect(rows[5]).toMatchObject({ object_id: 'Van 2', ts: unix('2024-03-14T09:00:20Z'), lat: 51, lon: 10.002 });
  expect(manner).toMatch('skipped "Notes"');
  expect((await pingsOf(`${book}/Van 1`, { column: { object_id: 'Card' } })).column('object_id')).toEqual(
    Array(3).fill('990000123456789'),
  );
  const far = zipOf({
    '[Content_Types].xml': '',
    'xl/workbook.xml': '',
    'xl/worksheets/sheet1.xml': '<c r="XFD1048576"/>',
  });
  await expect(pingsOf(write('far.xlsx', far))).rejects.toThrow(/number of cells is past the limit/);
});

test('a polyline with six decimals is told by its range', async () => {
  const file = write(
    'osrm.csv',
    `id;geometry\n1;${encode(
      [
        [45.123456, 9.2],
        [45.2, 9.3],
      ],
      6,
    )}\n`,
  );
  expect((await pingsOf(file)).column('lat')).toEqual([45.123456, 45.2]);
});

test('partition folders are unescaped, keep their zeros, and give way to the columns of the file', async () => {
  for (const id of ['007', 'a%2Fb c', '__HIVE_DEFAULT_PARTITION__'])
    write(`hive/date=2024-03-15/device=${id}/000000_0`, `${T0}\x0145\x019\n`);
  const { rows, dropped } = await pingsOf(path('hive'), { column: { ts: '1', lat: '2', lon: '3' } });
  expect([rows.map((row) => row.object_id), dropped]).toEqual([['007', 'a/b c'], { 'no object_id': 1 }]);
  const dated = write('lake/date=2024-03-15/user_id=x/data_0.csv', `device_id,tst,lat,lon\nA,${unix(T0)},45,9\n`);
  expect((await pingsOf(dated)).rows).toMatchObject([{ object_id: 'A', ts: unix(T0) }]);
});

test('counts with fixed decimals are not thousands', async () => {
  const used = async (...cells) =>
    (
      await recordsOf(
        write('used.csv', `id;time;used\n${cells.map((cell, i) => `${i};${T0};${cell}\n`).join('')}`),
        READING_FIELDS,
      )
    ).rows.map((row) => row.used);
  expect(await used('12.000', '5.000')).toEqual([12, 5]);
  expect(await used('12.125', '0.500')).toEqual([12.125, 0.5]);
  expect(await used('1,200', '2,000', '1 300')).toEqual([1200, 2000, 1300]);
});

test('a document may have a stray comma, a long preamble or an empty list', async () => {
  const points = JSON.stringify([ping(45)]);
  write('days/comma.json', `{"reply":{"fixes":${points},},}`);
  write(
    'days/late.json',
    `{"notes":${JSON.stringify(Array(400).fill({ text: 'x'.repeat(3000) }))},"points":${points}}`,
  );
  write('days/none.json', '{"device":"A","date":"2024-03-14","data":[]}');
  write('days/nothing.json', '{"header":{"timestamp":1},"entity":[]}');
  expect((await pingsOf(path('days'))).column('object_id')).toEqual(['comma', 'late']);
});

test('a FeatureCollection may be wrapped', async () => {
  const feature = { type: 'Feature', properties: { features: [] }, geometry: { type: 'Point', coordinates: [9, 45] } };
  for (const value of [feature, { result: { type: 'FeatureCollection', features: [feature] } }]) {
    expect((await pingsOf(json(value))).rows).toMatchObject([{ lat: 45, lon: 9 }]);
  }
});
