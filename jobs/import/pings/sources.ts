import {
  type Batch,
  col,
  type Column,
  type ColumnTypes,
  type DataFrame,
  fn,
  lit,
  when,
} from '../../../src/connect/index.ts';
import { isPingColumn, openPings, type PingOptions } from '../../../src/formats/pings/open-pings.ts';
import { type NamedFiles, withNamedFiles } from '../../../src/formats/pings/lasting-labels.ts';
import { PING_FIELDS, PLAUSIBLE } from '../../../src/formats/pings/ping-fields.ts';
import { readPings } from '../../../src/formats/pings/read-pings.ts';
import { RepeatWatch } from '../../../src/formats/pings/repeats.ts';
import type { ReadLog } from '../../../src/formats/records/read-log.ts';
import type { Source } from '../../../src/formats/source.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { columnTypes } from '../shared/column-types.ts';
import { openInputs } from '../shared/inputs.ts';
import { nameObjects, type StoredPings } from './names.ts';

const TYPES = { ...columnTypes(PING_FIELDS), utc_offset_s: 'int', seq: 'bigint', in_line: 'int' } as const;

/**
 * The pings of all sources, with `in_line` set on the vertices of lines and tracks. `stored` is what they will be added
 * to, and `namedFiles` is to be kept with the table.
 */
export async function readSources(
  context: JobContext,
  inputs: string[],
  options: PingOptions,
  log: ReadLog,
  stored?: StoredPings,
): Promise<{ rows: DataFrame; mayRepeat: boolean; namedFiles: NamedFiles }> {
  const { sources, plans } = await openInputs(context, inputs, {
    isKnown: isPingColumn(options.column),
    open: (source) => openPings(source, source.stem, false, options),
    // A plan knows neither the order of the rows nor the name of each file.
    canPlan: ({ mapping }, { isOneObject }) => mapping.has('ts') && (mapping.has('object_id') || isOneObject),
    options,
    log,
  });

  const planned = plans.flatMap(({ source, mapping }) => (mapping.has('object_id') ? [] : source));
  const labels = await nameObjects(context, [...sources, ...planned], options, stored);
  const named = new Set<Source>(planned);
  const watch = new RepeatWatch();
  async function* batches(): AsyncGenerator<Batch<ColumnTypes>> {
    for await (const { source, columns } of readPings(sources, options, log, labels)) {
      if (columns.object_id[0] === labels.get(source)) named.add(source);
      watch.see(columns);
      yield columns;
    }
  }
  const frames = plans.map(({ source, rows, mapping }) =>
    asPings(rows, labels.get(source) ?? source.stem, mapping.has('seq')),
  );
  if (sources.length > 0) frames.push(await context.upload<ColumnTypes>(TYPES, batches()));
  return {
    rows: frames.reduce((all, next) => all.union(next)),
    mayRepeat: watch.mayRepeat || plans.length > 0,
    namedFiles: withNamedFiles(stored?.namedFiles ?? '', named, labels),
  };
}

/** What `readPings` does after converting, as a plan. */
function asPings(rows: DataFrame, label: string, hasSeq: boolean): DataFrame {
  const plausible = Object.entries(PLAUSIBLE).map(([name, [min, max]]): [string, Column] => [
    name,
    when(col(name).between(min, max), col(name)),
  ]);
  return rows.withColumns({
    ...Object.fromEntries(plausible),
    object_id: fn.coalesce(col('object_id'), label),
    seq: hasSeq ? col('seq').cast('bigint') : fn.monotonically_increasing_id(),
    in_line: lit(null).cast('int'),
  });
}
