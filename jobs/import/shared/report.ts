import { MISSED_FIXES } from '../../../src/formats/records/convert.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import { checkSense } from '../../../src/formats/sense/check-sense.ts';
import type { RunContext } from '../../../src/job/run-context.ts';

const MAX_MANNERS = 10;

/**
 * Runs `read`, then tells how the files were read and what was dropped. Fails when most rows were bad, not counting
 * those dropped for a `harmless` reason, or when the others make no sense together.
 */
export async function reported<T>(
  context: RunContext,
  { noun, source, harmless = MISSED_FIXES }: { noun: string; source: string[]; harmless?: readonly string[] },
  read: (log: ReadLog) => Promise<T>,
): Promise<T> {
  const log = new ReadLog();
  const result = await context.step(`read ${noun}`, () => read(log));
  const manners = log.manners();
  for (const manner of manners.slice(0, MAX_MANNERS)) context.note(manner);
  if (manners.length > MAX_MANNERS) context.note(`Other files were read in ${manners.length - MAX_MANNERS} more ways.`);
  if (context.explain) return result;

  const { tally, remarks } = log;
  const input = source.length > 1 ? `${source[0]} and ${source.length - 1} more` : source[0];
  for (const warning of log.warnings()) context.note(`Warning: ${warning}`);
  tally.requireMostlyGood(input, { harmless, advice: 'If it was misread, add --column or --time-format.' });
  for (const warning of checkSense(log.sample)) context.note(`Warning: ${warning}`);
  for (const reason of tally.describe()) context.note(`Dropped ${reason}`);
  for (const remark of remarks.describe()) context.note(`Kept ${remark}`);
  context.countInput(noun, tally.kept + tally.dropped);
  context.countDropped(noun, tally.counts());
  return result;
}
