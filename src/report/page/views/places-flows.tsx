import { useMemo, useState } from 'preact/hooks';
import type { Places } from '../../payload.ts';
import { useChoice, useNumberChoice } from '../address.ts';
import { countScale, INK, RAMPS, type Scale } from '../colours.ts';
import { useReport } from '../data.ts';
import { capital, counted, formatNumber } from '../format.ts';
import type { Area } from '../map/base.ts';
import { drawArrow, drawMark } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import { HourSlider, Select } from '../parts/controls.tsx';
import { keysOf, Legend } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import { greatest, groupBy, sum } from '../tally.ts';
import type { Mode } from './mode.ts';

const LABELS = ['any', 'home', 'work', 'frequented'];
const OPTIONS = LABELS.map((label) => [label, label === 'any' ? 'Any place' : capital(label)] as const);
const DRAWN = 150;

interface Pair {
  from: string;
  to: string;
  moves: number;
}

export function useFlowsMode({ flows, flowLayer }: Places): Mode {
  const areas = useReport().base.layers.get(flowLayer!);
  const [fromLabel, setFromLabel] = useChoice('from', 'any', LABELS);
  const [toLabel, setToLabel] = useChoice('to', 'any', LABELS);
  const [hour, setHour] = useNumberChoice('hour', null, 23);
  const [picked, setChosen] = useState<Pair>();

  const pairs = useMemo(() => {
    const wanted = flows.filter(
      (flow) =>
        ['any', flow.fromLabel].includes(fromLabel) &&
        ['any', flow.toLabel].includes(toLabel) &&
        (hour === null || flow.hour === hour),
    );
    return [...groupBy(wanted, ({ from, to }) => JSON.stringify([from, to])).values()]
      .map((group): Pair => ({ from: group[0].from, to: group[0].to, moves: sum(group.map((flow) => flow.moves)) }))
      .sort((a, b) => b.moves - a.moves);
  }, [flows, fromLabel, toLabel, hour]);
  const drawn = useMemo(() => pairs.slice(0, DRAWN), [pairs]);
  const scale = useMemo(() => countScale(RAMPS.flow, greatest(drawn.map((pair) => pair.moves)), 2), [drawn]);
  const chosen = drawn.find(({ from, to }) => from === picked?.from && to === picked.to);
  const scene = useMemo(
    () => ({ zoneLayer: flowLayer, ...flowScene(drawn, areas ?? new Map(), scale, chosen) }),
    [flowLayer, drawn, areas, scale, chosen],
  );

  return {
    scene,
    legend: drawn.length > 0 && (
      <>
        <Legend title="Moves" keys={keysOf(scale, 'arrow')} />
        {drawn.some(({ from, to }) => from === to) && (
          <Legend keys={[{ shape: 'ring', colour: INK, label: 'within a zone' }]} />
        )}
      </>
    ),
    panel: (
      <>
        <div class="fields">
          <Select label="From" value={fromLabel} options={OPTIONS} onChange={setFromLabel} />
          <Select label="To" value={toLabel} options={OPTIONS} onChange={setToLabel} />
        </div>
        <HourSlider label="Departure" hour={hour} onChange={setHour} />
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
            { title: 'Moves', value: (pair) => pair.moves, format: formatNumber },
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

function flowScene(pairs: Pair[], areas: Map<string, Area>, scale: Scale, chosen?: Pair): Scene {
  const placed = pairs.filter(({ from, to }) => areas.has(from) && areas.has(to));
  const ends = [...new Set(placed.flatMap(({ from, to }) => [areas.get(from)!, areas.get(to)!]))];
  const widest = Math.max(10, placed.find(({ from, to }) => from !== to)?.moves ?? 0);
  const total = (end: 'from' | 'to', { name }: Area): string =>
    counted(sum(placed.filter((pair) => pair[end] === name).map((pair) => pair.moves)), 'move');
  return {
    labels: () => ends.map((area) => ({ place: area.centre, text: area.name, besidePx: 10, strong: true })),
    paint({ pen, at }) {
      const draw = ({ from, to, moves }: Pair): void => {
        const { colour } = scale.classes[scale.classOf(moves)];
        const widthPx = 1.4 + 5.6 * Math.min(1, moves / widest);
        const [start, end] = [from, to].map((zone) => at(areas.get(zone)!.centre));
        if (from === to) drawMark(pen, start, { radius: 6, fill: '#fff', edge: colour, edgeWidth: widthPx * 0.7 });
        else drawArrow(pen, start, end, colour, widthPx, 13);
      };
      pen.globalAlpha = chosen ? 0.2 : 1;
      for (const pair of [...placed].reverse()) draw(pair);
      pen.globalAlpha = 1;
      if (chosen && placed.includes(chosen)) draw(chosen);
      for (const { centre } of ends) drawMark(pen, at(centre), { radius: 3, fill: INK });
    },
    find(place, reach) {
      const area = nearestOf(ends, ({ centre }) => centre, place, 2 * reach);
      return area && { lines: [area.name, `${total('from', area)} start here`, `${total('to', area)} end here`] };
    },
  };
}
