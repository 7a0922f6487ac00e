import { col, cols, type Column, type DataFrame, fn } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';

/**
 * Trips are decoded in bundles, which get each path once: a trip alone needs some 30 paths for each ping, and in a
 * city a full bundle needs 10. The most bounds the memory of a process, whatever the size of the network.
 */
const POINTS_A_BUNDLE = { least: 10_000, most: 100_000 };
const WORD_BITS = 64;

const { bundle, word, bits, bit } = cols('bundle', 'word', 'bits', 'bit');

/**
 * Most paths and edges are needed by many bundles. Until they are sent, one row stands for up to 64 of those:
 * bit b of its column `bits` is bundle 64 · `word` + b.
 */
export class Bundles {
  constructor(readonly count: number) {}

  static async plan(context: JobContext, alpha: number): Promise<Bundles> {
    // The paths of a ping grow with the square of α; the sizes are for α up to 10.
    const load = (await context.tables.info('trip_points'))!.rows * Math.max(1, alpha / 10) ** 2;
    const cores = await context.spark.parallelism();
    const rounds = Math.ceil(load / cores / POINTS_A_BUNDLE.most);
    return new Bundles(Math.max(1, Math.min(cores * rounds, Math.ceil(load / POINTS_A_BUNDLE.least))));
  }

  ofTrip(): Column {
    return fn.pmod(fn.xxhash64(col('trip_id')), this.count).cast('int');
  }

  /** Adds `word` and `bits` to rows with a `bundle`. */
  asSets(rows: DataFrame): DataFrame {
    return rows.withColumns({
      word: fn.floor(bundle.dividedBy(WORD_BITS)),
      bits: fn.shiftleft(1n, fn.pmod(bundle, WORD_BITS)),
    });
  }

  /** One row for each key and word, with all the bundles that had it. */
  merge(sets: DataFrame, ...key: string[]): DataFrame {
    return sets.groupBy(...key, 'word').agg({ bits: fn.bit_or(bits) });
  }

  /** A row for each `bundle` of each set. */
  unpack(sets: DataFrame): DataFrame {
    return sets
      .select('*', fn.explode(fn.sequence(0, Math.min(WORD_BITS, this.count) - 1)).as('bit'))
      .where(fn.getbit(bits, bit).eq(1))
      .withColumns({ bundle: word.times(WORD_BITS).plus(bit) });
  }
}
