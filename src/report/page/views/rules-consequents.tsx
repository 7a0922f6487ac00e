import { useMemo, useState } from 'preact/hooks';
import type { ConsequentBin, Rules } from '../../payload.ts';
import { useNumberChoice } from '../address.ts';
import { INK } from '../colours.ts';
import { counted, formatNumber, formatShare } from '../format.ts';
import { Slider } from '../parts/controls.tsx';
import { Figures } from '../parts/figures.tsx';
import { Legend, Swatch } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import { greatest, groupBy, sum } from '../tally.ts';
import type { Mode } from './mode.ts';
import type { Marked, Sites } from './sites.ts';

type Totals = { rules: number } & Record<'mean' | 'least' | 'greatest', number | null>;

type Consequent = Totals & { key: string; site: string; state: string };

function totalsOf(bins: ConsequentBin[]): Totals {
  if (bins.length === 0) return { rules: 0, mean: null, least: null, greatest: null };
  const rules = sum(bins.map((bin) => bin.rules));
  return {
    rules,
    mean: sum(bins.map((bin) => bin.sum)) / rules,
    least: bins.reduce((least, bin) => Math.min(least, bin.least), 1),
    greatest: greatest(bins.map((bin) => bin.greatest)),
  };
}

/** Every consequent that has a rule of at least some confidence. */
export function useConsequentsMode({ consequents }: Rules, sites: Sites): Mode {
  const lowest = consequents.at(-1)?.percent ?? 0;
  const [percent, setPercent] = useNumberChoice('confidence', lowest, 100);
  const [picked, setPicked] = useState<string>();
  const { rows, totals } = useMemo(() => {
    const bins = consequents.filter((bin) => bin.percent >= percent);
    const groups = [...groupBy(bins, ({ site, state }) => JSON.stringify([site, state]))];
    const rows = groups.map(([key, group]) => ({
      key,
      site: group[0].site,
      state: group[0].state,
      ...totalsOf(group),
    }));
    return { rows: rows.sort((a, b) => b.rules - a.rules), totals: totalsOf(bins) };
  }, [consequents, percent]);

  const scene = useMemo(() => sites.scene(pies(rows, sites, picked)), [rows, sites, picked]);

  const states = sites.states.filter((state) => consequents.some((bin) => bin.state === state));
  return {
    scene,
    legend: (
      <>
        <Legend title="State foretold" keys={states.map((state) => ({ ...sites.keyOf(state), shape: 'circle' }))} />
        <p class="hint">Larger discs have more rules</p>
      </>
    ),
    panel: (
      <>
        <Slider
          label="Least confidence"
          value={percent}
          text={`${percent}%`}
          min={Math.min(lowest, 99)}
          max={100}
          onChange={setPercent}
        />
        <Figures
          figures={[
            ['Rules', formatNumber(totals.rules)],
            ['Mean', formatShare(totals.mean, 1)],
            ['Least', formatShare(totals.least, 1)],
            ['Greatest', formatShare(totals.greatest, 1)],
          ]}
        />
        <Table
          key="consequents"
          label="Consequents"
          rows={rows}
          sortedBy={{ title: 'Rules', descending: true }}
          chosen={rows.find((row) => row.key === picked)}
          onChoose={(row) => setPicked(row.key)}
          empty="No rule is that confident."
          columns={[
            {
              title: counted(rows.length, 'consequent'),
              value: ({ site, state }) => `${sites.nameOf(site)}: ${state}`,
              cell: ({ site, state }) => (
                <span class="keyed">
                  <Swatch shape="circle" colour={sites.colourOf(state)} />
                  {sites.nameOf(site)}: {state}
                </span>
              ),
            },
            { title: 'Rules', value: (row) => row.rules, format: formatNumber },
            { title: 'Mean', value: (row) => row.mean, format: formatShare },
            { title: 'Min', value: (row) => row.least, format: formatShare },
            { title: 'Max', value: (row) => row.greatest, format: formatShare },
          ]}
        />
      </>
    ),
  };
}

/** A disc for each site, sliced by the states that its rules foretell. */
function pies(rows: Consequent[], sites: Sites, picked?: string): Marked[] {
  const bySite = [...groupBy(rows, (row) => row.site)].map(([site, its]) => {
    return { site, its, total: sum(its.map((row) => row.rules)), chosen: its.some((row) => row.key === picked) };
  });
  const most = greatest(bySite.map(({ total }) => total));
  bySite.sort((a, b) => Number(b.chosen) - Number(a.chosen) || b.total - a.total);
  return bySite.map(({ site, its, total, chosen }, i) => {
    its.sort((a, b) => sites.states.indexOf(a.state) - sites.states.indexOf(b.state));
    return {
      site,
      mark: {
        radius: Math.max(4, 13 * Math.sqrt(total / most)),
        fill: '#fff',
        ...(chosen && { edge: INK, edgeWidth: 3 }),
      },
      slices: its.map(({ state, rules }) => ({ colour: sites.colourOf(state), share: rules / total })),
      label: i < 6 ? 'above' : undefined,
      details: its.map(
        ({ state, rules, mean }) => `${state}: ${counted(rules, 'rule')}, mean confidence ${formatShare(mean)}`,
      ),
    };
  });
}
