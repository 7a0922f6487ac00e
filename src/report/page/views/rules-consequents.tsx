import { useMemo, useState } from 'preact/hooks';
import type { ConsequentBin, Rules } from '../../../../jobs/report/payload.ts';
import { useNumberChoice } from '../address.ts';
import { counted, formatNumber, formatShare } from '../format.ts';
import { Slider } from '../parts/controls.tsx';
import { Figures } from '../parts/figures.tsx';
import { Legend, Swatch } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import { greatest, groupBy, sum } from '../tally.ts';
import type { Mode } from './mode.ts';
import type { Marked, Sites } from './sites.ts';

type Totals = { rules: number } & Record<'mean' | 'least' | 'greatest', number | null>;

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

  const scene = useMemo(() => {
    const chosenFirst = [...rows].sort((a, b) => Number(b.key === picked) - Number(a.key === picked));
    const marked = chosenFirst.map(({ key, site, state, rules, mean, least, greatest: most }, i): Marked => {
      const { shape, colour } = sites.keyOf(state);
      const radius = 4 + 8 * Math.sqrt(rules / rows[0].rules);
      const confidence = `confidence ${formatShare(least)} to ${formatShare(most)}, mean ${formatShare(mean)}`;
      return {
        site,
        mark: { shape, radius, fill: colour, ...(key === picked && { edge: '#1b2432', edgeWidth: 2.5 }) },
        label: i < 8 && chosenFirst.findIndex((row) => row.site === site) === i ? sites.nameOf(site) : undefined,
        details: [`${state}: ${counted(rules, 'rule')}, ${confidence}`],
      };
    });
    return sites.scene(marked);
  }, [rows, sites, picked]);

  const states = sites.states.filter((state) => consequents.some((bin) => bin.state === state));
  return {
    scene,
    legend: (
      <>
        <Legend title="State foretold" keys={states.map((state) => sites.keyOf(state))} />
        <p class="hint">Larger marks have more rules</p>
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
                  <Swatch {...sites.keyOf(state)} />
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
