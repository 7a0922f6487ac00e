import type { DemoPing } from '../../src/demo/drives.ts';
import type { JobContext } from '../../src/job/context.ts';

/** A family of jobs in the demo, made for one town. The parts run side by side. */
export interface DemoPart {
  /** Its share of the one `pings` table, which is all that its jobs see, and how the ids of its objects begin. */
  pings?: { rows: DemoPing[]; prefix: string };
  /** Runs before any part with pings does: what it imports later would make their tables stale. */
  prepare?(context: JobContext, inputsFolder: string): Promise<void>;
  /** Writes its other inputs into the folder and runs its jobs. Gives how much of what was planted they found. */
  run(context: JobContext, inputsFolder: string): Promise<{ verdict: string } & Record<string, unknown>>;
}
