import { join } from 'node:path';
import { type Drive, generateDrives } from '../../src/demo/drives.ts';
import { roadsCsv, truthCsv } from '../../src/demo/files.ts';
import type { Town } from '../../src/demo/town.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import { together } from '../../src/job/together.ts';
import evaluate from '../trips/evaluate/index.ts';
import match from '../match/index.ts';
import mapIssues from '../match/map-issues/index.ts';
import sweepMatch from '../match/sweep/index.ts';
import traffic from '../trips/traffic.ts';
import type { DemoPart } from './part.ts';

const DRIVES = 400;
const VANS_AGAINST = 5;

/** The town as its map has it: one street is one-way, against the vans that use it. */
function withMapFault(town: Town, drives: Drive[]): Town {
  const passages = drives.flatMap((drive) => drive.route);
  const street = town.edges.find((edge) => {
    const on = passages.filter((passage) => passage.edge === edge);
    const against = on.filter((passage) => !passage.forward).length;
    return against >= VANS_AGAINST && against > 0.7 * on.length;
  });
  return { ...town, edges: town.edges.map((edge) => (edge === street ? { ...edge, oneway: true } : edge)) };
}

/** Vans on known routes: the main job. `writeRoads` gives the path of the town's map. */
export function drivers(
  town: Town,
): Required<Pick<DemoPart, 'pings' | 'run'>> & { writeRoads(folder: string): Promise<string> } {
  const drives = [...generateDrives(town, DRIVES)];
  const roadsIn = (folder: string): string => join(folder, 'roads.csv');
  return {
    pings: { rows: drives.flatMap((drive) => drive.pings), prefix: 'van-' },
    async writeRoads(folder) {
      await writeWholeFile(roadsIn(folder), roadsCsv(withMapFault(town, drives)));
      return roadsIn(folder);
    },
    async run(context, folder) {
      const truth = join(folder, 'truth.csv');
      await writeWholeFile(truth, truthCsv(drives));
      await context.run(match, { roads: roadsIn(folder) });
      const [{ accuracy, mismatch, conformity }, { issues }] = await together(
        context.run(evaluate, { truth, worst: 0 }),
        context.branch({}).run(mapIssues, {}),
        context.branch({}).run(traffic, {}),
        context.branch({}).run(sweepMatch, { alpha: [1, 4], tau: 60, theta: [2, 4], gamma: 400, truth }),
      );
      const verdict = `Map matching: accuracy ${accuracy}% against the ${DRIVES} known routes.`;
      return { verdict, accuracy, mismatch, conformity, issues };
    },
  };
}
