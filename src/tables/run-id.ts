import { createHash, randomInt } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { isRunning } from '../processes.ts';

/** A run's id says when and where it started, so that a later run can tell whether it has died. */
export const RUN_ID = '[0-9a-z]{9}_[0-9a-f]{6}_[0-9]+_[0-9a-z]{3}';

const machine = createHash('sha256').update(hostname()).update(processSpace()).digest('hex').slice(0, 6);
const active = new Set<string>();

export function beginRun(): string {
  const time = Date.now().toString(36).padStart(9, '0');
  const id = `${time}_${machine}_${process.pid}_${randomInt(36 ** 2, 36 ** 3).toString(36)}`;
  active.add(id);
  return id;
}

export function endRun(id: string): void {
  active.delete(id);
}

export function startedAtMs(id: string): number {
  return Number.parseInt(id, 36);
}

/** Of another machine's run nothing is known. */
export function stateOfRun(id: string): 'running' | 'ended' | 'unknown' {
  const [, itsMachine, pid] = id.split('_');
  if (itsMachine !== machine) return 'unknown';
  return (Number(pid) === process.pid ? active.has(id) : isRunning(Number(pid))) ? 'running' : 'ended';
}

/** Machines and containers may share a host name, but cannot see each other's processes. */
function processSpace(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8') + readlinkSync('/proc/self/ns/pid');
  } catch {
    return Object.values(networkInterfaces())
      .map((addresses) => addresses?.[0].mac)
      .join();
  }
}
