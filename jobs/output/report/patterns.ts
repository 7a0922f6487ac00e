import { col, cols, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import type { Patterns, RegionList } from '../../../src/report/payload.ts';
import { sayCut, type Source } from './source.ts';

const { regions, support, confidence } = cols('regions', 'support', 'confidence');

type Row = RegionList & { layer: string; total: number; confidence: number; lift: number };

export async function gatherPatterns(source: Source): Promise<Patterns | undefined> {
  if (!source.has('region_sets')) return undefined;
  const { patterns, zones } = source.limits;
  const top = (plan: DataFrame, limit: number, order = [support.desc(), fn.size(regions)]): DataFrame =>
    plan
      .join(plan.groupBy('layer').agg({ total: countRows() }), ['layer'])
      .orderBy(...order, 'regions')
      .limit(limit);
  const several = fn.size(regions).gt(1);
  const [singles, sets, rules, sequences] = await Promise.all([
    source.rows<Row>('regions', top(source.table('region_sets').where(several.not()), zones)),
    source.rows<Row>('sets', top(source.table('region_sets').where(several), patterns)),
    source.rows<Row>(
      'region rules',
      source.has('region_rules') &&
        top(
          source.table('region_rules').withColumns({ regions: fn.array_append(col('antecedent'), col('consequent')) }),
          patterns,
          [support.desc(), confidence.desc()],
        ),
    ),
    source.rows<Row>(
      'sequences',
      source.has('region_sequences') && top(source.table('region_sequences').where(several), patterns),
    ),
  ]);
  if (singles.length === 0) return undefined;
  const listOf = (row: Row): RegionList => ({ regions: row.regions, count: row.count, support: row.support });
  return {
    layer: singles[0].layer,
    singles: singles.map(listOf),
    sets: sets.map(listOf),
    rules: rules.map((row) => ({ ...listOf(row), confidence: row.confidence, lift: row.lift })),
    sequences: sequences.map(listOf),
    leftOut: Object.entries({ regions: singles, sets, rules, sequences }).flatMap(([noun, rows]) =>
      sayCut(rows.length, rows[0]?.total ?? 0, noun, 'those with the most support'),
    ),
  };
}
