import type { ExportFormat } from '../../../src/formats/write/write-table.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { exportRulesKml } from '../../mining/rules/kml.ts';

/** Writes a table in a layout of its own, with `writeWholeFile`, and gives the number of rows written. */
export type OwnExport = (context: JobContext, file: string) => Promise<number>;

/** By table and format. */
export const OWN_EXPORTS: Record<string, Partial<Record<ExportFormat, OwnExport>>> = {
  event_rules: { kml: exportRulesKml },
};
