// `match --no-spark`: what it takes of the command's flags.
import type { z } from 'zod';
import { InputError } from '../../../src/errors.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import type { Spot } from '../../../src/geo/footprint.ts';
import { flagOf } from '../../../src/job/parameters.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import { needsSpark } from '../../../src/job/run-here.ts';
import type { Profile } from '../../../src/network/road.ts';
import { isClusterUri } from '../../../src/spark/file-transfer.ts';
import { spotsOfFiles } from '../../download/spots.ts';
import { type default as importPings, pingOptions } from '../../import/pings/index.ts';
import { isReadBySpark } from '../../import/shared/parameters.ts';
import { type SegmentParameters, segmentParameters } from '../../trips/segment/parameters.ts';
import type { MatchOutcome } from '../outcome.ts';
import { matchParameters } from '../parameters.ts';
import { roadSource, type roadSourceParameters } from '../road-source.ts';

type Importing = Omit<z.output<typeof importPings.parameters>, 'source'>;
type Given = Importing &
  SegmentParameters &
  z.output<typeof roadSourceParameters> &
  z.output<typeof matchParameters> & { roads?: string; pings?: string[]; out?: string; profile?: Profile };

const FILES = ['roads', 'pings', 'out'] as const;
const ON_SPARK = ['append', 'byDay', 'margin', 'tiles', 'batches'] as const;

export function checkWithoutSpark(given: Given): void {
  const flag = ON_SPARK.find((name) => given[name] !== undefined && given[name] !== false);
  if (flag) throw needsSpark(`--${flagOf(flag)}`);
  if (given.plan === 'join' || given.plan === 'tiles') throw needsSpark(`--plan ${given.plan}`);
  const missing = FILES.filter((name) => !given[name]).map((name) => `--${name}`);
  if (missing.length > 0) {
    throw new InputError(`--no-spark keeps no tables, so it needs ${new Intl.ListFormat('en-GB').format(missing)}.`);
  }
  if (given.pings!.some(isReadBySpark)) throw needsSpark('A table or a URI in --pings');
  const remote = FILES.find((name) => isClusterUri(given[name]));
  if (remote) throw needsSpark(`A URI in --${remote}`);
}

/** `onRoadsError` may reword what goes wrong with the roads. */
export async function matchWithoutSpark(
  context: RunContext,
  given: Given,
  reading: Omit<Importing, 'append' | 'byDay'>,
  onRoadsError: (error: unknown) => never,
): Promise<MatchOutcome & { model: string; plan: string }> {
  // Loaded only now, since a run on Spark has no use for them.
  const { matchFiles } = await import('./run.ts');
  const { readRoads } = await import('./roads.ts');
  // The flags of the tiles plan have been refused.
  const { plan: _plan, noise, model = 'hmm', ...settings } = matchParameters.parse(given);
  const pings = { source: given.pings!, options: pingOptions(reading, context.timeZone) };
  const outcome = await matchFiles(context, {
    async readRoads() {
      // The pings have been read once, and their faults told.
      const findSpots = (): Promise<Spot[]> => spotsOfFiles(context, pings.source, pings.options, new ReadLog());
      const { source, near } = await roadSource(context, given, findSpots);
      return readRoads(context, source, { profile: given.profile, near }).catch(onRoadsError);
    },
    pings,
    cutting: segmentParameters.parse(given),
    options: { ...settings, model, noiseM: noise },
    out: given.out!,
  });
  return { model, plan: 'broadcast', ...outcome };
}
