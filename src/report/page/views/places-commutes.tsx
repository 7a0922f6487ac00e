import { useMemo, useState } from 'preact/hooks';
import type { Places } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { RAMPS } from '../colours.ts';
import { useReport } from '../data.ts';
import { formatDuration, formatNumber } from '../format.ts';
import { Select } from '../parts/controls.tsx';
import { compareValues, Table } from '../parts/table.tsx';
import type { Mode } from './mode.ts';
import { ArrowLegend, arrowScene, DRAWN, type Pair } from './places-arrows.tsx';
import { formatRange, spreadScale } from './places-scale.ts';

const ANY = '';

const describe = (living: number, working: number): string[] => [
  `At least ${formatNumber(living)} commute from here`,
  `At least ${formatNumber(working)} commute to here`,
];

/** Where the residents of a zone work, and how long they travel. */
export function useCommutesMode({ commutes, commuteLayer, floor }: Places): Mode {
  const areas = useReport().base.layers.get(commuteLayer!);
  const homes = useMemo(() => [...new Set(commutes.map(({ from }) => from))].sort(compareValues), [commutes]);
  const [home, setHome] = useChoice('home', ANY, homes);
  const [picked, setPicked] = useState<Pair>();

  const pairs = useMemo(
    () => commutes.filter(({ from }) => home === ANY || from === home).map((one) => ({ ...one, count: one.people })),
    [commutes, home],
  );
  const drawn = useMemo(() => pairs.slice(0, DRAWN), [pairs]);
  const scale = useMemo(
    () =>
      spreadScale(
        RAMPS.flow,
        drawn.map(({ count }) => count),
        floor,
      ),
    [drawn, floor],
  );
  const chosen = drawn.find(({ from, to }) => from === picked?.from && to === picked.to);
  const scene = useMemo(
    () => ({ zoneLayer: commuteLayer, ...arrowScene(drawn, areas ?? new Map(), scale, describe, chosen) }),
    [commuteLayer, drawn, areas, scale, chosen],
  );

  return {
    scene,
    legend: drawn.length > 0 && <ArrowLegend title="People" pairs={drawn} scale={scale} />,
    panel: (
      <>
        <Select
          label="Residents of"
          value={home}
          options={[[ANY, 'Any zone'], ...homes.map((zone) => [zone, zone] as const)]}
          onChange={setHome}
        />
        <Table
          key="commutes"
          label="Commutes"
          rows={drawn}
          sortedBy={{ title: 'People', descending: true }}
          chosen={chosen}
          onChoose={setPicked}
          empty="No pair of zones has enough people to show."
          columns={[
            { title: 'Home', value: (pair) => pair.from },
            { title: 'Work', value: (pair) => pair.to },
            {
              title: 'People',
              value: (pair) => pair.count,
              format: (count) => formatRange(count!, count! + floor - 1),
            },
            { title: 'Time', value: (pair) => pair.durationS, format: formatDuration },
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
