import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Patterns, RegionList } from '../../../../jobs/report/payload.ts';
import { useChoice } from '../address.ts';
import { evenScale, INK, RAMPS, type Scale, VERMILION } from '../colours.ts';
import { useReport } from '../data.ts';
import { counted, formatNumber, formatShare } from '../format.ts';
import { type Area, boundsOfAreas } from '../map/base.ts';
import { MapView } from '../map/map-view.tsx';
import { drawArrow, drawMark, strokeLine } from '../map/marks.ts';
import { nearestOf, type Scene } from '../map/scene.ts';
import { Segments } from '../parts/controls.tsx';
import { Notes } from '../parts/figures.tsx';
import { keysOf, Legend } from '../parts/legend.tsx';
import { Table, type TableColumn } from '../parts/table.tsx';

type Kind = 'singles' | 'sets' | 'rules' | 'sequences';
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
  if (kind !== 'rules') return [...columns, { title: 'Days', value: ({ count }) => count, format: formatNumber }];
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
  const scale = useMemo(() => evenScale(RAMPS.area, 100 * data.singles[0].support, '%'), [data]);
  const scene = useMemo(
    () => patternScene(data, areas ?? new Map(), scale, kind, chosen?.regions ?? []),
    [data, areas, scale, kind, chosen],
  );
  const bounds = useMemo(
    () => boundsOfAreas(data.singles.flatMap(({ regions }) => areas?.get(regions[0]) ?? [])),
    [data, areas],
  );
  const days = Math.round(data.singles[0].count / data.singles[0].support);
  const support = `Support is the share of the ${counted(days, 'day')} on which someone was in any region.`;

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
          <Legend title="Support (% of days)" keys={keysOf(scale, 'area')} />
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

function patternScene(data: Patterns, areas: Map<string, Area>, scale: Scale, kind: Kind, regions: string[]): Scene {
  const shaded = data.singles.flatMap(({ regions: [name], support, count }) => {
    const area = areas.get(name);
    const found = { lines: [name, `Support ${formatShare(support, 1)}, ${counted(count, 'day')}`] };
    const { colour } = scale.classes[scale.classOf(100 * support)];
    return area ? [{ area, colour, found, chosen: regions.includes(name) }] : [];
  });
  const chosenFirst = [...shaded].sort((a, b) => Number(b.chosen) - Number(a.chosen)).slice(0, 60);
  const stops = regions.flatMap((name) => areas.get(name) ?? []);
  return {
    zoneLayer: data.layer,
    shaded,
    labels: chosenFirst.map(({ area, chosen }) => ({
      place: area.centre,
      text: area.name,
      besidePx: 9,
      strong: chosen,
    })),
    paint({ pen, at }) {
      const pixels = stops.map(({ centre }) => at(centre));
      if (kind === 'sets') {
        const loop = pixels.length > 2 ? [...pixels, pixels[0]] : pixels;
        strokeLine(pen, loop, '#fff', 5);
        strokeLine(pen, loop, VERMILION, 3);
      }
      // A square or a monument is a speck at the zoom of a city, so a disc stands in for it.
      for (const { area, colour, chosen } of [...chosenFirst].reverse()) {
        const [west, east] = [area.bounds.getWest(), area.bounds.getEast()].map((lon) => at([0, lon])[0]);
        const edge = chosen ? { edge: INK, edgeWidth: 2 } : { edge: '#2f5f8f', edgeWidth: 0.8 };
        if (east - west < 22) drawMark(pen, at(area.centre), { radius: 8, fill: colour, ...edge });
        else if (chosen && kind !== 'singles') drawMark(pen, at(area.centre), { radius: 5, fill: VERMILION });
      }
      for (let i = 0; i + 1 < pixels.length && kind !== 'sets'; i++) {
        drawArrow(pen, pixels[i], kind === 'rules' ? pixels.at(-1)! : pixels[i + 1], VERMILION, 3, 12);
      }
    },
    find: (place, reach) => nearestOf(shaded, ({ area }) => area.centre, place, reach)?.found,
  };
}
