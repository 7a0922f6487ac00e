import { useMemo, useState } from 'preact/hooks';
import type { Places } from '../../payload.ts';
import { useChoice, useNumberChoice } from '../address.ts';
import { RAMPS } from '../colours.ts';
import { useReport } from '../data.ts';
import { capital, counted, formatNumber } from '../format.ts';
import { HourSlider, Select } from '../parts/controls.tsx';
import { Table } from '../parts/table.tsx';
import { groupBy, sum } from '../tally.ts';
import type { Mode } from './mode.ts';
import { ArrowLegend, arrowScene, DRAWN, type Pair } from './places-arrows.tsx';
import { spreadScale } from './places-scale.ts';

const LABELS = ['any', 'home', 'work', 'frequented'];
const OPTIONS = LABELS.map((label) => [label, label === 'any' ? 'Any place' : capital(label)] as const);

const describe = (starting: number, ending: number): string[] => [
  `${counted(starting, 'move')} start here`,
  `${counted(ending, 'move')} end here`,
];

export function useFlowsMode({ flows, flowLayer }: Places): Mode {
  const areas = useReport().base.layers.get(flowLayer!);
  const isBy = (part: 'fromLabel' | 'toLabel' | 'hour'): boolean => flows[0]?.[part] !== null;
  const [fromLabel, setFromLabel] = useChoice('from', 'any', isBy('fromLabel') ? LABELS : []);
  const [toLabel, setToLabel] = useChoice('to', 'any', isBy('toLabel') ? LABELS : []);
  const [hour, setHour] = useNumberChoice('hour', null, isBy('hour') ? 23 : -1);
  const [picked, setChosen] = useState<Pair>();

  const pairs = useMemo(() => {
    const wanted = flows.filter(
      (flow) =>
        ['any', flow.fromLabel].includes(fromLabel) &&
        ['any', flow.toLabel].includes(toLabel) &&
        (hour === null || flow.hour === hour),
    );
    return [...groupBy(wanted, ({ from, to }) => JSON.stringify([from, to])).values()]
      .map((group): Pair => ({ from: group[0].from, to: group[0].to, count: sum(group.map((flow) => flow.moves)) }))
      .sort((a, b) => b.count - a.count);
  }, [flows, fromLabel, toLabel, hour]);
  const drawn = useMemo(() => pairs.slice(0, DRAWN), [pairs]);
  const scale = useMemo(
    () =>
      spreadScale(
        RAMPS.flow,
        drawn.map((pair) => pair.count),
      ),
    [drawn],
  );
  const chosen = drawn.find(({ from, to }) => from === picked?.from && to === picked.to);
  const scene = useMemo(
    () => ({ zoneLayer: flowLayer, ...arrowScene(drawn, areas ?? new Map(), scale, describe, chosen) }),
    [flowLayer, drawn, areas, scale, chosen],
  );

  return {
    scene,
    legend: drawn.length > 0 && <ArrowLegend title="Moves" pairs={drawn} scale={scale} />,
    panel: (
      <>
        <div class="fields">
          {isBy('fromLabel') && <Select label="From" value={fromLabel} options={OPTIONS} onChange={setFromLabel} />}
          {isBy('toLabel') && <Select label="To" value={toLabel} options={OPTIONS} onChange={setToLabel} />}
        </div>
        {isBy('hour') && <HourSlider label="Departure" hour={hour} onChange={setHour} />}
        <Table
          key="flows"
          label="Flows"
          rows={drawn}
          sortedBy={{ title: 'Moves', descending: true }}
          chosen={chosen}
          onChoose={setChosen}
          empty="No flow fits these choices."
          columns={[
            { title: 'From', value: (pair) => pair.from },
            { title: 'To', value: (pair) => pair.to },
            { title: 'Moves', value: (pair) => pair.count, format: formatNumber },
          ]}
        />
        {pairs.length > DRAWN && (
          <p class="hint">
            The {DRAWN} largest of {formatNumber(pairs.length)} pairs of zones.
          </p>
        )}
      </>
    ),
  };
}
