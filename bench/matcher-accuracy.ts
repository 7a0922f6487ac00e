import { join } from 'node:path';
import { formatTable } from '../src/job/wording.ts';
import { createMatcher } from '../src/matching/matcher.ts';
import type { Model } from '../src/matching/options.ts';
import type { Network } from '../src/network/network.ts';
import { readNetwork } from '../src/read-network.ts';
import { runPeer, type Peer } from './support/peers.ts';
import { passage, readRoutes, readTrips, type Routes } from './support/trips.ts';
import { hasShared, shared, workload } from './support/workloads.ts';

/** The lower ends of the bands of confidence. */
const BANDS = [0.97, 0.9, 0.7, 0.5, 0];
/** Preparing Kubička's million edges takes each peer minutes, so they get it only with BENCH_PEERS_KUBICKA=1. */
const peersTake = (name: string): boolean => name !== 'kubicka' || Boolean(process.env.BENCH_PEERS_KUBICKA);

/** The length that the routes share over the longer of the two, each summed over the trips. A loop counts each time. */
function accuracy(network: Network, truth: Routes, routes: Routes): string {
  const lengthOf = (key: string): number => network.lengthM(network.findEdge(key.slice(1))!);
  const totalM = (route: string[]): number => route.reduce((sum, key) => sum + lengthOf(key), 0);
  let sharedM = 0;
  let longerM = 0;
  for (const [trip, trueRoute] of truth) {
    const route = routes.get(trip) ?? [];
    const unused = new Map<string, number>();
    for (const key of trueRoute) unused.set(key, (unused.get(key) ?? 0) + 1);
    sharedM += totalM(route.filter((key) => unused.set(key, (unused.get(key) ?? 0) - 1).get(key)! >= 0));
    longerM += Math.max(totalM(trueRoute), totalM(route));
  }
  return ((100 * sharedM) / longerM).toFixed(2);
}

/** For each band of confidence, how much was given it and how much of that is on the true route. */
class Calibration {
  private readonly bands = BANDS.map(() => ({ all: 0, right: 0 }));

  add(confidence: number, amount: number, isRight: boolean): void {
    const band = this.bands[BANDS.findIndex((least) => confidence > least || least === 0)];
    band.all += amount;
    if (isRight) band.right += amount;
  }

  cells(): string[] {
    return this.bands.map(({ all, right }) =>
      all > 0 ? `${((100 * right) / all).toFixed(1)} (${Math.ceil(all)})` : '–',
    );
  }
}

async function matchAll(network: Network, pingsPath: string, truth: Routes, model: Model) {
  const matcher = createMatcher(network, { model });
  const routes: Routes = new Map();
  const [ofPoints, ofEdges] = [new Calibration(), new Calibration()];
  for await (const trip of readTrips(pingsPath)) {
    const { edges, points } = matcher.match(trip);
    const route = edges.map(({ edgeId, forward }) => passage(edgeId, forward));
    const trueRoute = new Set(truth.get(trip.id));
    routes.set(trip.id, route);
    for (const point of points) {
      if (point.status === 'matched') ofPoints.add(point.confidence, 1, trueRoute.has(route[point.routeIndex]));
    }
    edges.forEach(({ confidence, lengthM }, i) => ofEdges.add(confidence, lengthM / 1000, trueRoute.has(route[i])));
  }
  return { routes, ofPoints, ofEdges };
}

async function benchmarkSets(): Promise<{ name: string; folder: string; copies: string[] }[]> {
  if (!hasShared) return [{ ...(await workload(2000)), copies: [''] }];
  return ['seattle', 'kubicka', 'milan'].map((name) => ({
    name,
    folder: shared('data', 'benchmarks', name),
    copies: name === 'milan' ? [''] : ['', '-10s', '-30s', '-60s'],
  }));
}

/** Prints the accuracy of each model and peer, and how often a point or an edge of each confidence is on the true route. */
export async function measureAccuracy(peers: Peer[]): Promise<void> {
  const accuracies: string[][] = [];
  const pointRows: string[][] = [];
  const edgeRows: string[][] = [];
  for (const { name, folder, copies } of await benchmarkSets()) {
    const network = await readNetwork(join(folder, 'roads.csv.gz'));
    const truth = await readRoutes(join(folder, 'truth.csv.gz'));
    for (const copy of copies) {
      const pings = `pings${copy}.csv.gz`;
      const row = [name + copy];
      for (const model of ['hmm', 'inverse-distance', 'nearest'] as const) {
        const { routes, ofPoints, ofEdges } = await matchAll(network, join(folder, pings), truth, model);
        row.push(accuracy(network, truth, routes));
        if (model !== 'hmm') continue;
        pointRows.push([name + copy, ...ofPoints.cells()]);
        edgeRows.push([name + copy, ...ofEdges.cells()]);
      }
      for (const peer of peers) {
        const result = peersTake(name) ? runPeer(peer, folder, pings) : undefined;
        row.push(result ? accuracy(network, truth, await readRoutes(result.routesPath)) : '–');
      }
      accuracies.push(row);
    }
  }
  const print = (header: string[], rows: string[][]): void =>
    console.log([...formatTable(header, rows), ''].join('\n'));
  print(['accuracy (%)', 'hmm', 'inverse-distance', 'nearest', ...peers], accuracies);
  const bands = BANDS.map((least) => `over ${least}`);
  print(['% on the true route (points), by confidence', ...bands], pointRows);
  print(['% on the true route (km of edges), by confidence', ...bands], edgeRows);
}
