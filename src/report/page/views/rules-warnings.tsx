import { useMemo, useState } from 'preact/hooks';
import { formatNumber, formatShare } from '../format.ts';
import { Figures } from '../parts/figures.tsx';
import { Legend } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import { sum } from '../tally.ts';
import type { Mode } from './mode.ts';
import { type ChosenStep, StateCell } from './rules-step.tsx';
import type { Marked, Sites } from './sites.ts';

const NAMED = 8;

/** The sites most likely to run full or empty at a chosen time. */
export function useWarningsMode(sites: Sites, { step, slider }: ChosenStep): Mode {
  const [picked, setPicked] = useState<string>();
  const rows = useMemo(
    () =>
      (step?.warnings ?? [])
        .flatMap((warning, i) => (warning ? [{ ...warning, site: step!.sites[i], actual: step!.actual[i] }] : []))
        .sort((a, b) => b.probability - a.probability),
    [step],
  );
  const scene = useMemo(() => {
    const marked = rows.map(({ site, state, probability, actual }, rank): Marked => {
      const { shape, colour } = sites.keyOf(state);
      return {
        site,
        mark: {
          shape,
          radius: 2.5 + 13 * Math.sqrt(probability),
          fill: colour,
          edge: site === picked ? '#000' : undefined,
        },
        label: site === picked || rank < NAMED ? 'above' : undefined,
        details: [
          `${formatShare(probability)} for a change, most likely into ${state}`,
          ...(actual === null ? [] : [`It was ${actual}`]),
        ],
      };
    });
    return sites.scene(marked.sort((a, b) => Number(b.site === picked) - Number(a.site === picked)));
  }, [rows, sites, picked]);

  const states = sites.states.filter((state) => rows.some((row) => row.state === state));
  return {
    scene,
    legend: rows.length > 0 && (
      <Legend title="May turn (larger is likelier)" keys={states.map((one) => sites.keyOf(one))} />
    ),
    panel: (
      <>
        {slider}
        <Figures
          figures={[
            ['Sites', formatNumber(step?.sites.length)],
            ['Changes expected', formatNumber(sum(rows.map((row) => row.probability)), 1)],
          ]}
        />
        <Table
          key="warnings"
          label="Warnings"
          rows={rows}
          sortedBy={{ title: 'Chance', descending: true }}
          chosen={rows.find((row) => row.site === picked)}
          onChoose={(row) => setPicked(row.site)}
          empty="No site is likely to change at this time."
          columns={[
            { title: 'Site', value: (row) => sites.nameOf(row.site) },
            {
              title: 'May turn',
              value: (row) => row.state,
              cell: (row) => <StateCell state={row.state} sites={sites} />,
            },
            {
              title: 'Actual',
              value: (row) => row.actual,
              cell: (row) => <StateCell state={row.actual} sites={sites} />,
            },
            { title: 'Chance', value: (row) => row.probability, format: formatShare },
          ]}
        />
      </>
    ),
  };
}
