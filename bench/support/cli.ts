import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '../../src/package-files.ts';

/** The peak resident memory of a process in MB; 0 where /proc does not say. */
function peakMb(pid: number | string): number {
  return Number(/VmHWM:\s+(\d+)/.exec(readProc(pid, 'status'))?.[1] ?? 0) / 1024;
}

export function readProc(pid: number | string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

function workerPids(): string[] {
  const pids = process.platform === 'linux' ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  return pids.filter((pid) => /\.cjs\0.*call-\w+\.json/.test(readProc(pid, 'cmdline')));
}

/** Runs the built command as a user would, and gives its JSON, its wall time, and the peak memory of it and of its UDFs. */
export async function timeCli(...args: string[]) {
  const startMs = performance.now();
  const child = spawn(process.execPath, [packageFile('bin', 'tragitto.js'), ...args, '--json']);
  const printed = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  let [cliMb, workerMb] = [0, 0];
  const watch = setInterval(() => {
    cliMb = Math.max(cliMb, peakMb(child.pid!));
    workerMb = Math.max(workerMb, ...workerPids().map(peakMb));
  }, 250);
  const [status] = await once(child, 'close');
  clearInterval(watch);
  if (status !== 0) throw new Error(`tragitto ${args.join(' ')} exited with ${status}:\n${printed.stderr}`);
  const seconds = Number(((performance.now() - startMs) / 1000).toFixed(1));
  return { summary: JSON.parse(printed.stdout), seconds, cliMb: Math.round(cliMb), workerMb: Math.round(workerMb) };
}

/** Where the benchmark `match` leaves the full workload, for the others. */
export const FULL_DATABASE = ['--database', 'milan_full'];

export async function fullWorkloadTables(): Promise<string[]> {
  const { summary } = await timeCli('sql', 'SHOW TABLES', ...FULL_DATABASE).catch(() => ({ summary: [] }));
  return summary.map((row: { tableName: string }) => row.tableName);
}
