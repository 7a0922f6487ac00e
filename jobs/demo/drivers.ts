import { join } from 'node:path';
import { type Drive, generateDrives } from '../../src/demo/drives.ts';
import { roadsCsv, truthCsv } from '../../src/demo/files.ts';
import type { Town } from '../../src/demo/town.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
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

/** Vans on known routes: the main job. */
export function drivers(town: Town): DemoPart {
  const drives = [...generateDrives(town, DRIVES)];
  return {
    pings: drives.flatMap((drive) => drive.pings),
    async run(context, folder) {
      const [roads, truth] = [join(folder, 'roads.csv'), join(folder, 'truth.csv')];
      await writeWholeFile(roads, roadsCsv(withMapFault(town, drives)));
      await writeWholeFile(truth, truthCsv(drives));
      // The limits keep the people on foot, who share the table, out of the trips.
      await context.run(match, { roads, minSpeed: '8km/h', minPoints: 8, maxGap: 60 });
      const { accuracy, mismatch, conformity } = await context.run(evaluate, { truth, worst: 0 });
      const verdict = `Map matching: accuracy ${accuracy}% against the ${DRIVES} known routes.`;
      if (!context.explain) context.note(`${verdict} The other jobs follow, and take a few minutes on two cores.`);
      await context.run(traffic, {});
      const { issues } = await context.run(mapIssues, {});
      await context.run(sweepMatch, { alpha: [1, 2, 4], tau: 60, theta: [3, 5], gamma: 400, truth });
      return { verdict, accuracy, mismatch, conformity, issues };
    },
  };
}
