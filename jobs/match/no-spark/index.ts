// `match --no-spark`: what it takes of the command's flags.
import type { z } from 'zod';
import { InputError } from '../../../src/errors.ts';
import { flagOf } from '../../../src/job/parameters.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import { needsSpark } from '../../../src/job/run-here.ts';
import type { Profile } from '../../../src/network/road.ts';
import { isClusterUri } from '../../../src/spark/file-transfer.ts';
import type importPings from '../../import/pings/index.ts';
import { isReadBySpark } from '../../import/shared/parameters.ts';
import { type SegmentParameters, segmentParameters } from '../../trips/segment/parameters.ts';
import type { MatchOutcome } from '../outcome.ts';
import { matchParameters } from '../parameters.ts';

type Importing = Omit<z.output<typeof importPings.parameters>, 'source'>;
type Given = Importing &
  SegmentParameters &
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
  { interval, speedUnit, ...reading }: Omit<Importing, 'append' | 'byDay'>,
  onRoadsError: (error: unknown) => never,
): Promise<MatchOutcome & { model: string; plan: string }> {
  // Loaded only now, since a run on Spark has no use for them.
  const { matchFiles } = await import('./run.ts');
  const { readRoads } = await import('./roads.ts');
  // The flags of the tiles plan have been refused.
  const { plan: _plan, noise, model = 'hmm', ...settings } = matchParameters.parse(given);
  const { timeZone } = context;
  const outcome = await matchFiles(context, {
    readRoads: () => readRoads(context, given.roads!, { profile: given.profile }).catch(onRoadsError),
    pings: {
      source: given.pings!,
      options: { ...reading, timeZone, intervalS: interval, units: { speed_mps: speedUnit } },
    },
    cutting: segmentParameters.parse(given),
    options: { ...settings, model, noiseM: noise },
    out: given.out!,
  });
  return { model, plan: 'broadcast', ...outcome };
}
