import type { DataFrame } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import type { JobContext } from '../../../src/job/context.ts';

/** Reads a table that refers to places. They are numbered anew by each run, so one of earlier places is refused. */
export async function readCurrent(context: JobContext, table: string): Promise<DataFrame> {
  const { tables } = context;
  const made = (await tables.info(table))?.from.staypoints;
  if (made !== undefined && made !== (await tables.info('staypoints'))?.version) {
    throw new InputError(`${table} is of earlier staypoints. Renew it with: ${definitionOf(table).writtenBy}`);
  }
  return tables.read(table);
}
