// Programs whose columns have names or units that the usual rules would take wrongly, in whatever format they come.
import { nameKey } from '../records/column-names.ts';
import type { ColumnChoices } from '../records/recognise.ts';
import { sampleOf } from '../records/time-columns.ts';
import type { Table } from '../table/table.ts';
import { EXPORTED_FIELDS } from './ping-fields.ts';

export interface KnownLayout {
  name: string;
  /** As `--column` would give them, which overrides them. */
  choices: ColumnChoices;
  /** The unit of speeds. */
  speedUnit?: string;
}

export function knownLayout(table: Pick<Table, 'columns' | 'sample'>): KnownLayout | undefined {
  const keys = table.columns.map(nameKey);
  const filled = (index: number): number => sampleOf(table, index).filter(Boolean).length;
  /** The first of these columns that has values. */
  const find = (...names: (string | RegExp)[]): string | undefined =>
    names
      .map((name) =>
        keys.findIndex((key, index) => (typeof name === 'string' ? key === name : name.test(key)) && filled(index) > 0),
      )
      .map((index) => table.columns[index])
      .find(Boolean);
  const layout = (name: string, choices: Record<string, string | undefined>, speedUnit?: string): KnownLayout => ({
    name,
    choices: Object.fromEntries(
      Object.entries(choices).filter((entry): entry is [string, string] => entry[1] !== undefined),
    ),
    speedUnit,
  });

  if (
    find(/vehiclepositionlatitude$/) &&
    find(/vehiclevehicle(id|label)$/, /vehicletriptripid$/, 'headertimestamp', /vehicletimestamp$/)
  ) {
    const object_id = find(/vehiclevehicleid$/, /vehiclevehiclelabel$/, /vehiclevehiclelicenseplate$/, 'id');
    const ts = find(/vehicletimestamp$/, 'headertimestamp');
    return layout('GTFS-realtime', { object_id, ts, trip_id: find(/vehicletriptripid$/) ?? 'none' }, 'm/s');
  }
  if (find('tst') && (find('tid') || table.columns.includes('_type'))) {
    // A tracker's id has two letters, so two people may share one.
    const distinct = (name: string): number => new Set(sampleOf(table, table.columns.indexOf(name))).size;
    const ids = ['device', 'tid', 'username', 'topic'].flatMap((name) => find(name) ?? []);
    const complete = ids.filter(
      (name) => sampleOf(table, table.columns.indexOf(name)).filter(Boolean).length > table.sample.length / 2,
    );
    const object_id = complete.sort((a, b) => distinct(b) - distinct(a))[0];
    // Its `trip` is an odometer.
    return layout('OwnTracks', { object_id, ts: find('tst'), trip_id: 'none' }, 'km/h');
  }
  if (find('deviceid') && find('fixtime') && find('protocol') && find('speed')) return layout('Traccar', {}, 'knots');
  if (find('bikeid', 'vehicleid') && keys.includes('isreserved') && keys.includes('ttl')) {
    return layout('GBFS', { object_id: find('bikeid', 'vehicleid'), ts: find('lastreported', 'lastupdated') });
  }
  return undefined;
}

/** Whether `export` wrote the table `pings` into this one. KML leaves out the columns that are empty. */
export function isOwnExport({ columns, ofFeatures }: Pick<Table, 'columns' | 'ofFeatures'>): boolean {
  const expected = ofFeatures ? ['object_id', 'seq', 'lat', 'lon'] : Object.keys(EXPORTED_FIELDS);
  return expected.every((name) => columns.includes(name));
}
