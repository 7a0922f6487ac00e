import { col, type Column, countDistinct, countRows, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { together } from '../../../src/job/together.ts';
import { faultsOf } from './clean.ts';
import type { StaypointParameters } from './parameters.ts';

interface Census {
  people: number;
  pings: number;
  /** Pings by the reason for which they were left out. */
  faults: Record<string, number>;
  /** A number that stands for `object_id`, and is much quicker to sort and join on. */
  person: Column;
  /** Gives rows with a `person` their `object_id` back. */
  named(rows: DataFrame): DataFrame;
}

export async function takeCensus(
  context: JobContext,
  pings: DataFrame,
  parameters: StaypointParameters,
): Promise<Census> {
  const faults = faultsOf(parameters);
  const [first, firstCode, ...rest] = faults.flatMap(([, holds], code) => [holds, code]);
  const groups = await context.tables.materialize(
    pings.groupBy('object_id', { fault: fn.when(first, firstCode, ...rest) }).agg({ pings: countRows() }),
    'pings by person',
  );
  const byFault = faults.map((_, code) => fn.sum(when(col('fault').eq(code), col('pings'))));
  const objectId = col('object_id');
  // Should two ids share a hash, another seed parts them.
  for (let seed = 0; ; seed++) {
    const person = when(objectId.isNotNull(), fn.xxhash64(seed, objectId));
    const counts: Record<string, number> = await context.measure(groups, {
      people: countDistinct(objectId),
      numbers: countDistinct(person),
      pings: fn.sum(col('pings')),
      ...Object.fromEntries(byFault.map((count, code) => [`fault${code}`, count])),
    });
    if (counts.numbers < counts.people) continue;
    const names = groups.where(col('fault').isNull()).select('object_id', { person });
    return {
      people: counts.people,
      pings: counts.pings,
      faults: Object.fromEntries(faults.map(([reason], code) => [reason, counts[`fault${code}`]])),
      person,
      named: (rows) => rows.join(names, ['person']),
    };
  }
}

/** Adds to counts by cell whether their person has `enough` pings, and `enough_still` ones. */
export function withThresholds(cells: DataFrame, { minPings, minStillPings }: StaypointParameters): DataFrame {
  const person = { partitionBy: ['person'] };
  const still = fn.sum(when(col('cell').isNotNull(), col('pings'), 0)).over(person);
  return cells
    .withColumns({ enough: fn.sum(col('pings')).over(person).ge(minPings), still })
    .withColumns({ enough_still: col('enough').and(col('still').ge(minStillPings)) });
}

/** Counts everybody and every ping that was left out, and gives the number of people with a staypoint. */
export async function account(
  context: JobContext,
  census: Census,
  { cells, places }: { cells: DataFrame; places: DataFrame },
  { minPings, minStillPings, minPoints }: StaypointParameters,
): Promise<number> {
  const people = cells.groupBy('person', 'enough', 'enough_still', 'still').agg({ pings: fn.sum(col('pings')) });
  const [kept, placed] = await together(
    context.measure(people, {
      pings: fn.sum(col('pings')),
      enough: fn.count_if(col('enough')),
      enoughStill: fn.count_if(col('enough_still')),
      theirPings: fn.sum(when(col('enough_still'), col('pings'))),
    }),
    context.measure(places, { people: fn.count_if(col('place').eq(1)) }),
  );
  const faulty = Object.values(census.faults).reduce((sum, count) => sum + count, 0);
  context.countInput('pings', census.pings);
  context.countInput('people', census.people);
  context.countDropped('pings', {
    ...census.faults,
    thinned: census.pings - faulty - kept.pings,
    'of people with too few': kept.pings - kept.theirPings,
  });
  context.countDropped('people', {
    [`fewer than ${formatCount(minPings)} pings`]: census.people - kept.enough,
    [`fewer than ${formatCount(minStillPings)} still pings`]: kept.enough - kept.enoughStill,
    'no dense place': kept.enoughStill - placed.people,
  });
  if (census.people > 0 && placed.people === 0) {
    const flag =
      kept.enough === 0
        ? '--min-pings'
        : kept.enoughStill === 0
          ? '--min-still-pings or a higher --still-accuracy'
          : `--min-points than ${minPoints}`;
    context.note(`Nobody has a staypoint. Try a lower ${flag}.`);
  }
  return placed.people;
}
