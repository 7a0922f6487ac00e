import { col, type Column, countRows, type DataFrame, fn, fromRows, lambda } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { countItemsets } from '../../../src/mining/count-itemsets.ts';
import { countSequences, type Sequence } from '../../../src/mining/count-sequences.ts';
import {
  countAtSupport,
  estimatePatterns,
  type Group,
  type PatternCounter,
  planSample,
  supportThatFits,
} from '../../../src/mining/search-size.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';

/** A kind of pattern, and how to sample and count it. */
export interface PatternKind<Row> {
  noun: string;
  /** The number of items in a row. */
  size: Column;
  /** A row with a number for each item. */
  numbered: Column;
  count: PatternCounter<Row>;
}

const numbered = (items: Column): Column =>
  fn.array_distinct(
    fn.transform(
      items,
      lambda((item) => fn.hash(item)),
    ),
  );

/** Of the column `items`. */
export const ITEMSETS: PatternKind<ArrayLike<number>> = {
  noun: 'itemsets',
  size: fn.size(col('items')),
  numbered: numbered(col('items')),
  count: countItemsets,
};

/** Of the column `sequence`. */
export const sequencesUpTo = (maxLength: number): PatternKind<Sequence> => ({
  noun: 'sequences',
  size: fn.size(fn.flatten(col('sequence'))),
  numbered: fn.transform(col('sequence'), lambda(numbered)),
  count: (rows, minCount, cap) => countSequences(rows, minCount, maxLength, cap),
});

export interface SearchLimits {
  /** What a support is a share of. */
  total: number;
  /** The lowest that will be asked about. */
  support: number;
  maxPatterns: number;
}

export interface SearchGuard {
  fits(support: number): boolean;
  /** This support if it fits, or else the lowest round one above it that does; undefined where none does. */
  lowestFrom(support: number): number | undefined;
  /** Throws unless it fits. `otherWays` names the flags besides --support that make the search smaller. */
  require(support: number, otherWays: string): void;
  /** The same support as MLlib wants it: a share of all rows, halfway between two counts so that no rounding matters. */
  minSupport(support: number): number;
}

/**
 * Samples `rows`, which have a column `search`, to tell which supports are safe. MLlib has no limit of its own,
 * and a search that explodes takes the server down.
 */
export async function guardSearch<Row>(
  context: JobContext,
  rows: DataFrame,
  kind: PatternKind<Row>,
  { total, support: lowest, maxPatterns }: SearchLimits,
): Promise<SearchGuard> {
  const load = fn.sum(fn.pow(2, fn.least(kind.size, 500)));
  const groups = await context.collect<Group>(
    rows.groupBy({ id: col('search') }).agg({ rows: countRows(), items: fn.sum(kind.size), load }),
  );
  const plan = planSample(groups, lowest);
  const shares = fromRows(context.session, { id: 'int', share: 'double' }, plan);
  const sampled = await context.collect<{ id: number; row: Row }>(
    rows
      .join(shares.hint('broadcast'), col('search').eq(col('id')))
      .where(fn.rand(1).lt(col('share')))
      .select('id', { row: kind.numbered }),
  );
  const samples = plan.map((group) => ({
    ...group,
    rows: sampled.filter(({ id }) => id === group.id).map(({ row }) => row),
  }));

  const fits = (support: number): boolean =>
    estimatePatterns(samples, kind.count, countAtSupport(support, total), maxPatterns) <= maxPatterns;
  const rowCount = groups.reduce((sum, group) => sum + group.rows, 0);
  return {
    fits,
    lowestFrom: (support) => (fits(support) ? support : supportThatFits(support, fits)),
    require(support, otherWays) {
      if (fits(support)) return;
      const enough = supportThatFits(support, fits);
      throw new InputError(
        `At a support of ${Number(support.toPrecision(3))} there are more than ${formatCount(maxPatterns)} frequent ` +
          `${kind.noun}, so the search was not started. Raise --support${enough ? ` to ${enough}` : ''}, or ` +
          `${otherWays}. With time and memory to spare, raise --max-patterns.`,
      );
    },
    minSupport: (support) => Math.min(1, (countAtSupport(support, total) - 0.5) / rowCount),
  };
}
