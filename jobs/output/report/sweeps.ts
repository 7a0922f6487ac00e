import type { Sweep, SweepColumn, Sweeps } from '../../../src/report/payload.ts';
import { sayCut, type Source } from './source.ts';

const SWEEPS: Record<string, Omit<Sweep, 'rows'>> = {
  match_sweeps: {
    title: 'Map matching',
    parameters: [
      { key: 'model', label: 'Model' },
      { key: 'plan', label: 'Plan' },
      { key: 'alpha', label: 'α, edges a ping' },
      { key: 'tau', label: 'τ, search radius (m)' },
      { key: 'theta', label: 'θ, edges a path' },
      { key: 'gamma', label: 'γ, longest path (m)' },
      { key: 'beta', label: 'β, smoothing (m)' },
      { key: 'margin', label: 'Tile margin (m)' },
    ],
    measures: [
      { key: 'accuracy', label: 'Accuracy (%)' },
      { key: 'conformity', label: 'Conformity (%)' },
      { key: 'mismatch', label: 'Mismatch (%)' },
      { key: 'deviation', label: 'Deviation (%)' },
      { key: 'matched_share', label: 'Pings matched', isShare: true },
      { key: 'breaks', label: 'Breaks' },
      { key: 'seconds', label: 'Time (s)' },
    ],
  },
  rule_sweeps: {
    title: 'Rules',
    parameters: [
      { key: 'support', label: 'Least support', isShare: true },
      { key: 'confidence', label: 'Least confidence', isShare: true },
      { key: 'threshold', label: 'Threshold (slots)' },
      { key: 'step_s', label: 'Step (s)' },
      { key: 'window_steps', label: 'Window (steps)' },
    ],
    measures: [
      { key: 'rules', label: 'Rules' },
      { key: 'mean_length', label: 'Mean length (events)' },
      { key: 'mean_confidence', label: 'Mean confidence', isShare: true },
    ],
  },
};

export async function gatherSweeps(source: Source): Promise<Sweeps | undefined> {
  const present = Object.entries(SWEEPS).filter(([table]) => source.has(table));
  const leftOut: string[] = [];
  const gathered = await Promise.all(
    present.map(async ([table, { title, parameters, measures }]): Promise<Sweep> => {
      const [parameterKeys, measureKeys] = [parameters, measures].map((columns) => columns.map(({ key }) => key));
      const plan = source.table(table).select(...parameterKeys, ...measureKeys);
      const rows = await source.rows<Sweep['rows'][number]>(
        table,
        plan.orderBy(...parameterKeys).limit(source.limits.sweepRows),
      );
      leftOut.push(...sayCut(rows.length, source.count(table), `rows of ${table}`, 'the first by their parameters'));
      const values = ({ key }: SweepColumn): Set<unknown> => new Set(rows.map((row) => row[key]));
      const isKnown = (column: SweepColumn): boolean => [...values(column)].some((value) => value !== null);
      const varied = parameters.filter((column) => values(column).size > 1);
      return {
        title,
        parameters: varied.length > 0 ? varied : parameters.filter(isKnown),
        measures: measures.filter(isKnown),
        rows,
      };
    }),
  );
  const sweeps = gathered.filter(({ rows }) => rows.length > 0);
  return sweeps.length > 0 ? { sweeps, leftOut } : undefined;
}
