import { generateDrives } from '../../../src/demo/drives.ts';
import { pingsCsv, roadsCsv, truthCsv } from '../../../src/demo/files.ts';
import { generateTown } from '../../../src/demo/town.ts';

/** Writes the input files of a small town into a scratch folder, and gives their paths. */
export function writeTown(scratch, drives = 40) {
  const town = generateTown({ blocks: 8 });
  const driven = [...generateDrives(town, drives)];
  const write = (name, parts) => scratch.write(`inputs/${name}`, [...parts].join(''));
  return {
    roads: write('roads.csv', roadsCsv(town)),
    pings: write('pings.csv', pingsCsv(driven.flatMap((drive) => drive.pings))),
    truth: write('truth.csv', truthCsv(driven)),
  };
}
