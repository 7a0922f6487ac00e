import { useMemo, useState } from 'preact/hooks';
import type { Rules } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { INK } from '../colours.ts';
import { formatNumber, formatShare } from '../format.ts';
import { Select } from '../parts/controls.tsx';
import { Figures } from '../parts/figures.tsx';
import { Legend } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import { sum } from '../tally.ts';
import type { Mode } from './mode.ts';
import { type ChosenStep, StateCell } from './rules-step.tsx';
import type { Marked, Sites } from './sites.ts';

const ANY = '';

/** The prediction for each site at a chosen time. */
export function usePredictionsMode({ outcomes }: Rules, sites: Sites, { step, slider }: ChosenStep): Mode {
  const [state, setState] = useChoice('state', ANY, sites.states);
  const [picked, setPicked] = useState<string>();

  const rows = useMemo(() => {
    const all = (step?.sites ?? []).map((site, i) => {
      return { site, predicted: step!.predicted[i], actual: step!.actual[i], confidence: step!.confidences[i] };
    });
    const isPlain = ({ predicted }: (typeof all)[number]): number =>
      predicted === null ? 2 : Number(predicted === 'normal');
    return all.filter((row) => state === ANY || row.predicted === state).sort((a, b) => isPlain(a) - isPlain(b));
  }, [step, state]);

  const scene = useMemo(() => {
    const marked = rows.flatMap(({ site, predicted, actual, confidence }): Marked[] => {
      if (predicted === null) return [];
      const { shape, colour } = sites.keyOf(predicted);
      const wrong = actual !== null && actual !== predicted;
      const details = [
        `Predicted ${predicted}${confidence === null ? '' : `, confidence ${formatShare(confidence)}`}`,
        actual === null ? 'No reading' : `It was ${actual}`,
      ];
      const label = site === picked || (predicted !== 'normal' && rows.length < 200) ? 'above' : undefined;
      const radius = site === picked ? 11 : predicted === 'normal' ? 5.5 : 7.5;
      const mark: Marked = { site, mark: { shape, radius, fill: colour }, label, details };
      return wrong
        ? [mark, { site, mark: { shape: 'cross', radius: 3, fill: INK, edgeWidth: 0.6 }, details: [] }]
        : [mark];
    });
    return sites.scene(marked.sort((a, b) => Number(b.site === picked) - Number(a.site === picked)));
  }, [rows, sites, picked]);

  const scored = rows.filter((row) => row.predicted !== null && row.actual !== null);
  const overall = outcomes.filter(({ predicted }) => predicted !== null && (state === ANY || predicted === state));
  const shareOf = (count: (row: Rules['outcomes'][number]) => number): string =>
    formatShare(sum(overall.map(count)) / sum(overall.map((row) => row.count)), 1);

  return {
    scene,
    legend: (
      <Legend
        title="State predicted"
        keys={[
          ...sites.states.map((one) => sites.keyOf(one)),
          { shape: 'cross', colour: INK, label: 'turned out wrong' },
        ]}
      />
    ),
    panel: (
      <>
        {slider}
        <Select
          label="State predicted"
          value={state}
          options={[[ANY, 'Any'], ...sites.states.map((one) => [one, one] as const)]}
          onChange={setState}
        />
        <Figures
          figures={[
            ['Sites', formatNumber(rows.filter((row) => row.predicted !== null).length)],
            ['Right now', formatShare(scored.filter((row) => row.predicted === row.actual).length / scored.length)],
            ['Right overall', shareOf((row) => (row.predicted === row.actual ? row.count : 0))],
            ['“No change” is right', shareOf((row) => row.unchanged)],
          ]}
        />
        <Table
          key="predictions"
          label="Predictions"
          rows={rows}
          chosen={rows.find((row) => row.site === picked)}
          onChoose={(row) => setPicked(row.site)}
          empty="No site is predicted in this state at this time."
          columns={[
            { title: 'Site', value: (row) => sites.nameOf(row.site) },
            {
              title: 'Predicted',
              value: (row) => row.predicted,
              cell: (row) => <StateCell state={row.predicted} sites={sites} />,
            },
            {
              title: 'Actual',
              value: (row) => row.actual,
              cell: (row) => <StateCell state={row.actual} sites={sites} />,
            },
            { title: 'Conf.', value: (row) => row.confidence, format: formatShare },
          ]}
        />
      </>
    ),
  };
}
