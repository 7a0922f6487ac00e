// Other map matchers, each installed once into a Python environment of its own.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/package-files.ts';
import { hasShared, shared } from './workloads.ts';

/** fastmm has a wheel for Python 3.11; the others need 3.12 or later. */
const PEERS = {
  fastmm: { packages: ['fastmm'], python: process.env.BENCH_PYTHON_FASTMM ?? 'python3.11' },
  osrm: { packages: ['osmium', 'osrm-bindings'], python: process.env.BENCH_PYTHON ?? 'python3.12' },
  valhalla: { packages: ['osmium', 'pyvalhalla'], python: process.env.BENCH_PYTHON ?? 'python3.12' },
};
export type Peer = keyof typeof PEERS;

export const homeOf = (peer: Peer): string => packageFile('.scratch', 'peers', peer);
const pythonOf = (peer: Peer): string => join(homeOf(peer), 'bin', 'python');
const succeeds = (command: string, ...args: string[]): boolean => spawnSync(command, args).status === 0;

export function install(peer: Peer): boolean {
  if (existsSync(pythonOf(peer))) return true;
  const { packages, python } = PEERS[peer];
  const hasEnvironment = [python, 'python3'].some((name) => succeeds(name, '-m', 'venv', homeOf(peer)));
  if (hasEnvironment && succeeds(pythonOf(peer), '-m', 'pip', 'install', '--only-binary=:all:', ...packages))
    return true;
  rmSync(homeOf(peer), { recursive: true, force: true });
  console.log(`${peer} does not install with ${python}; BENCH_PYTHON and BENCH_PYTHON_FASTMM name other interpreters.`);
  return false;
}

/** Those that install, of the ones listed in BENCH_PEERS or of all. They need the tools of the public data. */
export function installedPeers(among = Object.keys(PEERS) as Peer[]): Peer[] {
  const wanted = process.env.BENCH_PEERS?.split(/[ ,]+/);
  const peers = among.filter((peer) => wanted?.includes(peer) ?? true);
  return hasShared ? peers.filter(install) : [];
}

/**
 * Matches a folder's pings with a peer's default settings. The rate counts the CPU time inside its matching call.
 * Gives undefined, and says so, when the peer fails.
 */
export function runPeer(
  peer: Peer,
  folder: string,
  pings = 'pings.csv.gz',
): { pingsPerSecond: number; routesPath: string } | undefined {
  mkdirSync(packageFile('.scratch', 'peers'), { recursive: true });
  const routesPath = packageFile('.scratch', 'peers', `${peer}-routes.csv`);
  const args = [shared('tools', 'peers.py'), peer, folder, join(folder, pings), routesPath];
  const { status, stdout, stderr } = spawnSync(pythonOf(peer), args, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  const summary = /^\{"peer".*$/m.exec(stdout ?? '');
  if (status === 0 && summary) return { pingsPerSecond: JSON.parse(summary[0]).pingsPerSecond, routesPath };
  console.log(`${peer} failed on ${folder}: ${stderr?.trim().split('\n').at(-1)}`);
  return undefined;
}
