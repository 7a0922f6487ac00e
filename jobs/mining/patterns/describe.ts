import { col, cols, type DataFrame, fn } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount, formatPercent, printable } from '../../../src/job/wording.ts';

const SHOWN = 5;
const { regions, count } = cols('regions', 'count');

interface Pattern {
  regions: string[];
  count: number;
  support: number;
}

interface Rule {
  antecedent: string[];
  consequent: string;
  count: number;
  confidence: number;
  lift: number;
}

const list = (names: string[]): string => new Intl.ListFormat('en-GB').format(names);
const days = ({ count: n, support }: Pattern): string => `${formatCount(n)} days (${formatPercent(support, 1)})`;

/** The top of each table, in words. */
export async function describePatterns(
  context: JobContext,
  tables: Record<'sets' | 'rules' | 'sequences', DataFrame>,
): Promise<string[]> {
  const top = (patterns: DataFrame): Promise<Pattern[]> =>
    context.collect(patterns.orderBy(count.desc(), fn.size(regions).desc(), 'regions').limit(SHOWN));
  const [single, sets, rules, sequences] = await Promise.all([
    top(tables.sets.where(fn.size(regions).eq(1))),
    top(tables.sets.where(fn.size(regions).gt(1))),
    // By leverage, the days beyond chance: by confidence alone, rules that held three times out of three would lead.
    context.collect<Rule>(
      tables.rules
        .where(col('lift').gt(1))
        .orderBy(count.minus(count.dividedBy(col('lift'))).desc(), col('confidence').desc(), 'antecedent', 'consequent')
        .limit(SHOWN),
    ),
    top(tables.sequences.where(fn.size(fn.array_distinct(regions)).gt(1))),
  ]);
  const section = (title: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${printable(line)}`)];
  return [
    ...section(
      'Most seen:',
      single.map((set) => `${list(set.regions)}: ${days(set)}`),
    ),
    ...section(
      'Seen on the same day:',
      sets.map((set) => `${list(set.regions)}: ${days(set)}`),
    ),
    ...section(
      'Rules:',
      rules.map(
        (rule) =>
          `${formatPercent(rule.confidence, 1, 0)} of those who see ${list(rule.antecedent)} also see ` +
          `${rule.consequent} (${formatCount(rule.count)} days, ${rule.lift.toFixed(1)} times the usual share)`,
      ),
    ),
    ...section(
      'In this order:',
      sequences.map((sequence) => `${sequence.regions.join(', then ')}: ${days(sequence)}`),
    ),
  ];
}
