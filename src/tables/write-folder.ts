// Writes rows as Parquet files and measures them on the way, which spares a Spark job for each count.
import { DataFrame, fn, type Gauge } from '../connect/index.ts';

/** One plan, or several of the same columns, of which each is written while the next is being made. */
export type Rows = DataFrame | AsyncIterable<DataFrame>;

/** `open` gives the plan that reads the folder, once its files are there. */
export async function writeFolder(
  rows: Rows,
  folder: string,
  open: () => Promise<DataFrame> | DataFrame,
  gauges: Gauge[],
): Promise<DataFrame> {
  const readings = gauges.flatMap((gauge) => Object.keys(gauge.aggregates).map((name) => ({ gauge, name })));
  const aggregates = Object.fromEntries(
    readings.map(({ gauge, name }, i) => [`m${i}`, fn.coalesce(gauge.aggregates[name], 0)]),
  );
  let values: Record<string, number> | undefined;
  if (rows instanceof DataFrame) values = await (readings.length > 0 ? rows.observe(aggregates) : rows).addTo(folder);
  else await writeParts(rows, folder);
  const written = await open();
  if (readings.length > 0) values ??= (await written.groupBy().agg(aggregates).collect<Record<string, number>>())[0];
  for (const [i, { gauge, name }] of readings.entries()) gauge.values[name] = values![`m${i}`];
  return written;
}

async function writeParts(parts: AsyncIterable<DataFrame>, folder: string): Promise<void> {
  let writing: Promise<unknown> | undefined;
  try {
    for await (const part of parts) {
      await writing;
      writing = part.addTo(folder);
      writing.catch(() => {}); // It is awaited once the next part is ready.
    }
  } finally {
    await writing;
  }
}
