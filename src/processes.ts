import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** The command line of a running process; empty once it has ended, even if nobody has reaped it. */
export function commandLineOf(pid: number): string {
  if (!existsSync('/proc/self')) {
    const { stdout } = spawnSync('ps', ['-ww', '-o', 'state=,command=', '-p', String(pid)], { encoding: 'utf8' });
    return stdout?.trimStart().startsWith('Z') ? '' : (stdout ?? '').trim();
  }
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    return '';
  }
}

export function isRunning(pid: number): boolean {
  return commandLineOf(pid) !== '';
}
