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

/** Another user's process may be hidden from /proc and from `ps`, but a signal still finds it. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  return commandLineOf(pid) !== '';
}
