import type { CommonOptions } from './common-options.ts';

const OPTIMIZER = 'org.apache.spark.sql.catalyst.optimizer';

/** Parquet's dictionaries take much of the time of writing these columns, and save little room. */
const SELDOM_REPEATED = 'ts entered_at left_at micros lat lon lat_steps lon_steps offset_m step_m wkt'.split(' ');

/** What every job sets on its session, unless `--conf` has. */
export function sessionSettings({ timeZone, explain, conf = {} }: CommonOptions): Record<string, string> {
  // The first rule would compute over uploaded rows one by one on the driver; the second would
  // reduce the plans over a file that --explain has not read to nothing.
  const excluded = ['ConvertToLocalRelation', ...(explain ? ['PropagateEmptyRelation'] : [])];
  const defaults = {
    'spark.sql.ansi.enabled': 'true',
    'spark.sql.optimizer.excludedRules': excluded.map((rule) => `${OPTIMIZER}.${rule}`).join(),
    'parquet.size.statistics.enabled': 'false',
    ...Object.fromEntries(SELDOM_REPEATED.map((column) => [`parquet.enable.dictionary#${column}`, 'false'])),
  };
  const unset = Object.entries(defaults).filter(([key]) => !(key in conf));
  return { ...Object.fromEntries(unset), 'spark.sql.session.timeZone': timeZone };
}
