import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { TimeReader } from '../../../src/formats/time/time-reader.ts';
import { Zone } from '../../../src/formats/time/zone.ts';
import { pingsOf, unix } from '../../support/read-pings.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();
const table = (times) => `time;lat;lon\n${times.map((time) => `${time};45;9\n`).join('')}`;
const read = async (times, options?) => (await pingsOf(write('times.csv', table(times)), options)).column('ts');
const INSTANT = unix('2024-03-14T15:04:05Z');

test.each([
  '2024-03-14T15:04:05Z',
  '2024-03-14 15:04:05',
  '2024-03-14 15:04:05.000 UTC',
  '2024-03-14 16:04:05+01',
  '2024-03-14T20:34:05+0530',
  '2024-03-14T10:04:05-05:00',
  '2024-03-14T16:04:05+01:00[Europe/Rome]',
  '2024/03/14 15:04:05',
  '2024:03:14 15:04:05',
  '20240314T150405Z',
  '20240314T160405+01:00',
  '20240314150405',
  '14/03/2024 15:04:05',
  '14/03/24 15.04.05',
  '14.03.2024, 15:04:05',
  '3/14/2024 3:04:05 PM',
  '3/14/2024 3:04:05 p.m.',
  '15:04:05 14-03-2024',
  'Mar 14, 2024 3:04:05 PM',
  'March 14th, 2024 at 11:04:05 AM EDT',
  '14-MAR-24 15:04:05',
  '14. März 2024 16:04:05 MEZ',
  '14 de marzo de 2024 15:04:05',
  'Thu, 14 Mar 2024 15:04:05 GMT',
  'Thu Mar 14 15:04:05 +0000 2024',
  'Thu Mar 14 15:04:05 2024',
  'Thu Mar 14 2024 16:04:05 GMT+0100 (Central European Standard Time)',
  '1710428645',
  '1710428645000',
  '1710428645000000',
  '1710428645000000000',
  '1.710428645E9',
  '45365.627835648',
])('reads %s', async (time) => {
  expect(await read([time])).toEqual([INSTANT]);
});

test.each([
  ['01/02/2024 03:04', 'day-first', '2024-02-01T03:04Z'],
  ['01/02/2024 03:04', 'month-first', '2024-01-02T03:04Z'],
  ['01/02/2024 03:04', 'dd/MM/yyyy HH:mm', '2024-02-01T03:04Z'],
  ['01/02/2024 03:04:05', 'MM/DD/YYYY', '2024-01-02T03:04:05Z'],
  ['01/02/2024 03:04', 'dd/mm/yyyy hh:mm', '2024-02-01T03:04Z'],
  ['010224 0304 PM', '%d%m%y %I%M %p', '2024-02-01T15:04Z'],
  ['24-02-01 03:04', 'year-first', '2024-02-01T03:04Z'],
  ['86400000', 'unix-ms', '1970-01-02T00:00Z'],
  ['45365', 'excel', '2024-03-14T00:00Z'],
])('reads %s with --time-format %s', async (time, timeFormat, expected) => {
  expect(await read([time], { timeFormat })).toEqual([unix(expected)]);
});

test('times that do not exist are dropped, never rolled over', async () => {
  const good = Array(7).fill('2024-03-14 15:04:05');
  const bad = [
    '2023-02-29 10:00',
    '2024-03-14 25:00',
    '2024-03-14 10:61',
    '0001-01-01T00:00:00',
    '2024-03-14 10:00 XYZ',
  ];
  expect(await read([...good, ...bad])).toEqual(good.map(() => INSTANT));
});

test('dates that fit both orders stop the import, unless a later row or another file settles them', async () => {
  await expect(read(['01/02/2024 10:00'])).rejects.toThrow(/01\/02\/2024, fits both.*--time-format day-first/);
  await expect(read(['13/02/2024 10:00', '02/13/2024 10:00'])).rejects.toThrow(/mixes day-first and month-first/);
  await expect(read(['24-02-01 10:00'])).rejects.toThrow(/year may come first or last/);
  await expect(read(['01/02/2024'], { timeFormat: 'soon' })).rejects.toThrow(/neither a pattern/);

  const late = await read([...Array(12_000).fill('01/02/2024 10:00'), '01/13/2024 10:00']);
  expect(late[0]).toBe(unix('2024-01-02T10:00Z'));
  const days = ['01', '13'].map((day) => write(`days/${day}.csv`, table([`${day}/02/2024 10:00`])));
  expect((await pingsOf(days)).column('ts')).toEqual([unix('2024-02-01T10:00Z'), unix('2024-02-13T10:00Z')]);
});

test('the hour that repeats is told by the order of the rows, forward or backward', async () => {
  const clock = ['01:50', '02:10', '02:50', '02:10', '02:50', '03:10'].map((time) => `2023-10-29 ${time}`);
  const expected = [0, 20, 60, 80, 120, 140].map((minutes) => unix('2023-10-28T23:50Z') + 60 * minutes);
  expect(await read(clock, { timeZone: 'Europe/Rome' })).toEqual(expected);
  expect(await read(clock.toReversed(), { timeZone: 'Europe/Rome' })).toEqual(expected.toReversed());
});

test('the hour that is skipped moves forward, and is remarked on', async () => {
  const { rows, log } = await pingsOf(write('gap.csv', table(['2024-03-31 02:30'])), { timeZone: 'Europe/Rome' });
  expect(rows).toMatchObject([{ ts: unix('2024-03-31T01:30Z'), utc_offset_s: 7200 }]);
  expect(log.remarks.describe()).toEqual(['1 in the hour that daylight saving skips, moved forward']);
});

test('--time-zone applies only to times that have no zone of their own', async () => {
  const timeZone = 'Asia/Shanghai';
  expect(await read(['2024-03-14T15:04:05Z', '2024-03-14 23:04:05'], { timeZone })).toEqual([INSTANT, INSTANT]);
  expect(await read(['1710428645'], { timeZone })).toEqual([INSTANT]);
  const named = write('utc.csv', 'Time (UTC),lat,lon\n2024-03-14 15:04:05,45,9\n');
  expect((await pingsOf(named, { timeZone })).column('ts')).toEqual([INSTANT]);
  await expect(read(['1710428645'], { timeZone: 'Mars/Olympus' })).rejects.toThrow(
    /time zone "Mars\/Olympus" is unknown/,
  );
});

test.each([
  ['en-US', 'short', 'month-first', 'America/New_York'],
  ['en-US', 'long', undefined, 'America/St_Johns'],
  ['en-GB', 'medium', undefined, 'Europe/London'],
  ['de', 'medium', 'day-first', 'Australia/Lord_Howe'],
  ['it', 'medium', undefined, 'Europe/Rome'],
  ['fr', 'long', undefined, 'Asia/Kathmandu'],
  ['sv', 'short', undefined, 'America/Sao_Paulo'],
])('what Intl prints in %s (%s) reads back as an instant with that clock', (locale, dateStyle, order, timeZone) => {
  const format = new Intl.DateTimeFormat(locale, { dateStyle, timeStyle: 'medium', timeZone });
  const zone = new Zone(timeZone);
  const property = fc.property(fc.integer({ min: 1e9, max: 2e9 }), (instantS) => {
    const text = format.format(instantS * 1000);
    const readS = new TimeReader({ kind: 'text', order }, zone).read(text);
    expect(format.format(readS * 1000)).toBe(text);
    expect(Math.abs(readS - instantS)).toBeLessThanOrEqual(3600);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  '2024-03-14 오후 3:04:05',
  '2024. 3. 14. 오후 3:04:05',
  '2024年3月14日 星期四 下午3:04:05',
  '2024年3月14日(木) 午後3:04:05',
  '14/3/2024 3:04:05 μ.μ.',
  '14.03.2024 г. 15:04:05',
  'giovedì 14 marzo 2024 alle ore 15:04:05',
  '2024-03-14 16:04:05 Europe/Rome',
  '2024-03-14T11:04:05[America/New_York]',
  '2024-03-15 00:04:05 Asia/Tokyo',
  '2024-03-14 16:04:05 (CET)',
  '2024-03-14 18:04:05 +0300 MSK',
])('understands every word of %s', async (time) => {
  expect(await read([time])).toEqual([INSTANT]);
});

test.each(['BST', 'evening', 'Mars/Olympus', '(local)'])('a time with the word %s stops the import', async (word) => {
  await expect(read([`2024-03-14 15:04:05 ${word}`])).rejects.toThrow(/the word "\w+", which is not understood/);
});

test.each([
  [`2024-03-14 15:04:05 BST`, "yyyy-MM-dd HH:mm:ss 'BST'"],
  ['240314150405', 'yyMMddHHmmss'],
])('%s is read with the pattern that its refusal gives', async (time, timeFormat) => {
  await expect(read([time])).rejects.toThrow(`--time-format "${timeFormat}"`);
  expect(await read([time], { timeFormat })).toEqual([INSTANT]);
});

test.each([
  ['HHmmss', [5, 959, 1504, 150405], ['00:00:05', '00:09:59', '00:15:04', '15:04:05']],
  ['HHmm', [5, 959, 1504], ['00:05:00', '09:59:00', '15:04:00']],
  ['seconds', [5, 36_061, 36_099], ['00:00:05', '10:01:01', '10:01:39']],
])('a time of day as a number of %s is told from its whole column', async (_, clocks, expected) => {
  const file = write(
    'clocks.csv',
    `date,time,lat,lon\n${clocks.map((clock) => `2024-03-14,${clock},45,9\n`).join('')}`,
  );
  const { column } = await pingsOf(file, { column: { ts: 'date+time' } });
  expect(column('ts')).toEqual(expected.map((clock) => unix(`2024-03-14T${clock}Z`)));
});

test.each([
  ['utcTimestamp,timezoneOffset', '2024-03-14 15:04:05,-240', -74, -14_400],
  ['time,timezoneOffset', '1710428645,240', -74, -14_400],
  ['time,timezoneOffset', '1710428645,-60', -3.7, 3600],
  ['time,tz_offset', '2024-03-14 20:34:05,5.5', 77, 19_800],
  ['time,UTC offset', '2024-03-14 16:04:05,+01:00', 9, 3600],
  ['time,timezone', '2024-03-14 16:04:05,Europe/Rome', 9, 3600],
  ['time,tz', '2024-03-14T15:04:05Z,Asia/Tokyo', 139, 32_400],
])('the zone in %s is used: %s', async (header, cells, lon, offsetS) => {
  const file = write('zoned.csv', `${header},lat,lon\n${cells},40,${lon}\n`);
  expect((await pingsOf(file)).rows).toMatchObject([{ ts: INSTANT, utc_offset_s: offsetS }]);
  expect((await pingsOf(file, { column: { utc_offset_s: 'none' } })).column('utc_offset_s')).toEqual([undefined]);
});
