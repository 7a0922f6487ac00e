import { expect, test } from '@jest/globals';
import { findSources } from '../../../src/formats/find-sources.ts';
import { TABLE_EXTENSIONS } from '../../../src/formats/format.ts';
import { READING_FIELDS } from '../../../src/formats/readings/fields.ts';
import { recogniseReadings } from '../../../src/formats/readings/recognise-readings.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import { convertSources } from '../../../src/formats/records/read-records.ts';
import { knownNames } from '../../../src/formats/records/recognise.ts';
import { openTable } from '../../../src/formats/table/open-table.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();
const [EIGHT, NINE] = ['2024-01-01 08:00', '2024-01-01 09:00'];

/** Each reading as `site|hour|used|free|state`. */
async function read(lines, layout = {}) {
  const sources = await findSources([write('readings.csv', lines.join('\n'))], TABLE_EXTENSIONS);
  const open = async (source) =>
    recogniseReadings(await openTable(source, knownNames(READING_FIELDS, layout.column)), layout);
  const rows = [];
  for await (const { batch } of convertSources(sources, open, layout, new ReadLog())) {
    const { site_id, ts, used, free, state } = batch.columns;
    rows.push(
      ...site_id.map((id, i) => [id, (ts[i] / 3600) % 24, used[i], free[i], state[i]].join('|').replaceAll('NaN', '')),
    );
  }
  return rows;
}

test.each([
  ['counts', ['station_id,datetime,bikes,docks', `007,${EIGHT},6,7`], ['007|8|6|7|']],
  [
    'a GBFS log',
    ['station_id,last_reported,num_bikes_available,num_docks_available', 'a,1704096000,1,2'],
    ['a|8|1|2|'],
  ],
  ['a named state', ['site;time;status', `a;${EIGHT};Almost Full`], ['a|8|||Almost Full']],
  ['a state beside counts', ['site,time,used,free,state', `a,${EIGHT},5,5,closed`], ['a|8|5|5|closed']],
  ['counts and an open status', ['number,time,bikes,docks,status', `a,${EIGHT},5,5,OPEN`], ['a|8|5|5|']],
  ['counts and an address', ['id,time,bikes,docks,state', `a,${EIGHT},5,5,TX`], ['a|8|5|5|']],
  [
    'a column of states for each site',
    ['time,Pier,Penn State', `${EIGHT},full,`, `${NINE},NA,none`],
    ['Pier|8|||full', 'Penn State|9|||none'],
  ],
  ['a column of counts for each site', ['time,1,2', `${EIGHT},4,0`], ['1|8|4||', '2|8|0||']],
  [
    'two columns for each site',
    ['date,time,Main St_used,Main St_free,B-2 bikes,B-2 free slots', '2024-01-01,08:00,1,2,3,4'],
    ['Main St|8|1|2|', 'B-2|8|3|4|'],
  ],
  ['measures before sites', ['time,used_1,used_2,free_1,free_2', `${EIGHT},1,2,3,4`], ['1|8|1|3|', '2|8|2|4|']],
  ['a column for each time', [`station,${EIGHT},${NINE}`, 'a,full,empty'], ['a|8|||full', 'a|9|||empty']],
])('reads %s', async (_, lines, expected) => {
  expect(await read(lines)).toEqual(expected);
});

test('flags say what the header does not', async () => {
  expect(await read(['time,A,B', `${EIGHT},4,0`], { values: 'free' })).toEqual(['A|8||4|', 'B|8||0|']);
  expect(await read(['time,Station,Docks', `${EIGHT},4,0`], { layout: 'wide' })).toEqual([
    'Station|8|4||',
    'Docks|8|0||',
  ]);
  const column = { site_id: 'p', used: 'q', free: 'r' };
  expect(await read(['p,time,q,r', `a,${EIGHT},1,2`], { column })).toEqual(['a|8|1|2|']);
});

test('a long table with unknown columns is refused, not taken for a wide one', async () => {
  await expect(read(['station,time,q,r', `a,${EIGHT},1,2`])).rejects.toThrow(/--column used=NAME --column free=NAME/);
  await expect(read(['p,time,bikes,docks', `a,${EIGHT},1,2`])).rejects.toThrow(/--column site_id=NAME/);
});
