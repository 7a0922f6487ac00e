import type { JobContext } from '../../../src/job/context.ts';

/** What later jobs need to know of `visits`. */
export interface VisitFacts {
  timeZone: string;
  imported: boolean;
}

/** The zone of --time-zone; without that flag, the one that the visits were made with. */
export async function zoneOfVisits(context: JobContext): Promise<string> {
  return context.zoneOr((await context.tables.info<VisitFacts>('visits'))?.facts.timeZone);
}
