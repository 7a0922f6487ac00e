import type { Overview, Run } from '../../../src/report/payload.ts';

/** The input under which a run counts pings that it imported and did not offer to `segment`. */
export const NOT_FOR_TRIPS = 'pings of people on foot';

/** A table of pings, and the run that wrote it where that is on record. */
export interface PingStep {
  rows: number;
  run?: Pick<Run, 'input' | 'dropped'>;
}

/** Follows the pings from their files into `pings`, and on into `trip_points`. Kept and dropped add up to read. */
export function accountForPings(imported: PingStep, inTrips?: PingStep): NonNullable<Overview['pings']> {
  // After --append, the last import knows only of its own files.
  const rows = imported.rows - (inTrips?.run?.input[NOT_FOR_TRIPS] ?? 0);
  const importer = (imported.run?.input.pings ?? 0) >= rows ? imported.run : undefined;
  const read = importer?.input.pings ?? rows;
  const kept = (inTrips ?? imported).rows;
  const dropped: Record<string, number> = {};
  let unexplained = read - kept;
  // A run lists its reasons in the order of its jobs, and jobs after these two drop pings for their own ends.
  for (const run of new Set([importer, inTrips?.run])) {
    for (const [key, count] of Object.entries(run?.dropped ?? {})) {
      const reason = /^pings: (.*)$/s.exec(key)?.[1];
      if (reason === undefined || count > unexplained) continue;
      dropped[reason] = (dropped[reason] ?? 0) + count;
      unexplained -= count;
    }
  }
  if (unexplained > 0) dropped['reason not recorded'] = unexplained;
  return { read, kept, keptAs: inTrips ? 'in trips' : 'imported', dropped };
}
