import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Patterns, RegionList } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { evenScale, RAMPS, VERMILION } from '../colours.ts';
import { useReport } from '../data.ts';
import { counted, formatNumber, formatShare } from '../format.ts';
import { boundsOfAreas } from '../map/base.ts';
import { MapView } from '../map/map-view.tsx';

import { Segments } from '../parts/controls.tsx';
import { Notes } from '../parts/figures.tsx';
import { keysOf, Legend } from '../parts/legend.tsx';
import { Table, type TableColumn } from '../parts/table.tsx';
import { type Kind, patternScene } from './pattern-scene.ts';

type Pattern = RegionList & { confidence?: number; lift?: number };

const KINDS: Record<Kind, { tab: string; title: string; about: string; words: (regions: string[]) => string }> = {
  singles: { tab: 'Regions', title: 'Region', about: 'Regions by how often they are seen.', words: ([one]) => one },
  sets: { tab: 'Sets', title: 'Set', about: 'Regions seen on one day.', words: (regions) => regions.join(' + ') },
  rules: {
    tab: 'Rules',
    title: 'Rule',
    about: 'Who sees the first regions also sees the last, on the same day.',
    words: (regions) => `${regions.slice(0, -1).join(' + ')} ⇒ ${regions.at(-1)}`,
  },
  sequences: {
    tab: 'Sequences',
    title: 'Sequence',
    about: 'Regions seen in this order on one day.',
    words: (regions) => regions.join(' → '),
  },
};
const KIND_NAMES = Object.keys(KINDS) as Kind[];

function columnsOf(kind: Kind): TableColumn<Pattern>[] {
  const columns: TableColumn<Pattern>[] = [
    { title: KINDS[kind].title, value: ({ regions }) => KINDS[kind].words(regions) },
    { title: 'Support', value: ({ support }) => support, format: (share) => formatShare(share, 1) },
  ];
  if (kind !== 'rules') return [...columns, { title: 'Count', value: ({ count }) => count, format: formatNumber }];
  return [
    ...columns,
    { title: 'Conf.', value: ({ confidence }) => confidence!, format: formatShare },
    { title: 'Lift', value: ({ lift }) => lift!, format: (lift) => formatNumber(lift, 1) },
  ];
}

export function PatternsView({ data }: { data: Patterns }): JSX.Element {
  const areas = useReport().base.layers.get(data.layer);
  const [kind, setKind] = useChoice('show', data.sets.length > 0 ? 'sets' : 'singles', KIND_NAMES);
  const [picked, setPicked] = useState<Pattern>();
  const rows: Pattern[] = data[kind];
  const chosen = rows.find((row) => row === picked) ?? rows[0];
  const columns = useMemo(() => columnsOf(kind), [kind]);
  const scale = useMemo(() => evenScale(RAMPS.area, 100 * data.singles[0].support, { unit: '%' }), [data]);
  const scene = useMemo(
    () => patternScene(data, areas ?? new Map(), scale, kind, chosen?.regions ?? []),
    [data, areas, scale, kind, chosen],
  );
  const bounds = useMemo(
    () => boundsOfAreas(data.singles.flatMap(({ regions }) => areas?.get(regions[0]) ?? [])),
    [data, areas],
  );
  const days = Math.round(data.singles[0].count / data.singles[0].support);
  const support = `Support is a share of the ${counted(days, 'person-day')} with any region.`;

  return (
    <div class="split wide">
      <aside>
        <header>
          <h2>Patterns</h2>
          <p class="hint">Zones of {data.layer}</p>
        </header>
        <Segments
          label="Show"
          value={kind}
          options={KIND_NAMES.map((name) => [name, KINDS[name].tab])}
          onChange={setKind}
        />
        <p class="hint">{KINDS[kind].about}</p>
        <Table
          key={kind}
          label={KINDS[kind].tab}
          rows={rows}
          columns={columns}
          sortedBy={{ title: 'Support', descending: true }}
          chosen={chosen}
          onChoose={setPicked}
          empty="None is frequent enough."
        />
        <Notes lines={[support, ...data.leftOut]} tables={['region_sets']} />
      </aside>
      <div class="stage">
        <MapView label="Map of regions shaded by support" scene={scene} bounds={bounds}>
          <Legend title="Support of a region" keys={keysOf(scale, 'area')} />
          {chosen && kind !== 'singles' && (
            <Legend
              keys={[
                {
                  shape: kind === 'sets' ? 'line' : 'arrow',
                  colour: VERMILION,
                  label: `The chosen ${KINDS[kind].title.toLowerCase()}`,
                },
              ]}
            />
          )}
        </MapView>
      </div>
    </div>
  );
}
