// The matcher alone, without Spark: its accuracy, confidence and memory, beside each peer that installs.
import { fileURLToPath } from 'node:url';
import { formatTable } from '../src/job/wording.ts';
import { measureAccuracy } from './matcher-accuracy.ts';
import { measureTrackers } from './matcher-trackers.ts';
import { coldRun } from './support/cold-run.ts';
import { installedPeers, runPeer, type Peer } from './support/peers.ts';
import { FULL_TRIPS, workload } from './support/workloads.ts';

const SPEED_TRIPS = 20_000;
/** OSRM and Valhalla would take minutes on more. `speed.ts` is the careful comparison with fastmm. */
const PEER_TRIPS = 2000;

async function measureSpeed(peers: Peer[]): Promise<void> {
  const { folder } = await workload(SPEED_TRIPS);
  const own = coldRun(folder);
  const ownRate = own.pings / own.seconds;
  const rates = [['tragitto', SPEED_TRIPS, Math.round(ownRate), '']];
  for (const peer of peers) {
    const rate = runPeer(peer, (await workload(PEER_TRIPS)).folder)?.pingsPerSecond;
    if (rate) rates.push([peer, PEER_TRIPS, rate, (ownRate / rate).toFixed(1)]);
  }
  console.log([...formatTable(['one core', 'trips', 'pings a second', 'tragitto is × as fast'], rates), ''].join('\n'));

  const sizes = [own, coldRun((await workload(FULL_TRIPS)).folder), coldRun(folder, 'long')].map((run) => [
    run.trips,
    run.pings,
    ((100 * run.matched) / run.pings).toFixed(1),
    run.seconds.toFixed(1),
    run.peakMb,
  ]);
  console.log([...formatTable(['trips', 'pings', 'matched (%)', 'CPU seconds', 'peak MB'], sizes), ''].join('\n'));
}

export async function run(): Promise<void> {
  const peers = installedPeers();
  await measureSpeed(peers);
  await measureAccuracy(peers);
  measureTrackers();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run();
