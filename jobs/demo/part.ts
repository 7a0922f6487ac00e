import type { DemoPing } from '../../src/demo/drives.ts';
import type { JobContext } from '../../src/job/context.ts';

/** A family of jobs in the demo, made for one town. */
export interface DemoPart {
  /** Its share of the one `pings` table, which is imported before any part runs. */
  pings?: Iterable<DemoPing>;
  /** Runs before any part does: what it imports later would make their tables stale. */
  prepare?(context: JobContext, inputsFolder: string): Promise<void>;
  /** Writes its other inputs into the folder and runs its jobs. Gives how much of what was planted they found. */
  run(context: JobContext, inputsFolder: string): Promise<{ verdict: string } & Record<string, unknown>>;
}
