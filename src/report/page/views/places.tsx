import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Places } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { useReport } from '../data.ts';
import { counted, formatNumber } from '../format.ts';
import { boundsOfAreas, boundsOfMost } from '../map/base.ts';
import { MapView } from '../map/map-view.tsx';
import { Segments } from '../parts/controls.tsx';
import { Figures, Notes } from '../parts/figures.tsx';
import { useCommutesMode } from './places-commutes.tsx';
import { useFlowsMode } from './places-flows.tsx';
import { PlaceHabits } from './places-habits.tsx';
import { useZonesMode } from './places-zones.tsx';

const MODES = [
  ['home', 'Homes'],
  ['work', 'Workplaces'],
  ['commutes', 'Commutes'],
  ['flows', 'Flows'],
] as const;
const TABLES = ['staypoints', 'staypoint_labels', 'staypoint_zones', 'staypoint_pois', 'flows', 'commutes'];

export function PlacesView({ data }: { data: Places }): JSX.Element {
  const { layers } = useReport().base;
  const isOffered = {
    home: true,
    work: true,
    commutes: data.commuteLayer !== undefined,
    flows: data.flowLayer !== undefined,
  };
  const modes = MODES.filter(([mode]) => isOffered[mode]);
  const names = modes.map(([name]) => name);
  const [mode, setMode] = useChoice('show', 'home', names);
  const zones = useZonesMode(data, mode === 'work' ? 'work' : 'home');
  const flows = useFlowsMode(data);
  const commutes = useCommutesMode(data);
  const { panel, scene, legend } = { home: zones, work: zones, commutes, flows }[mode];
  const { people, staypoints, peopleByLabel, byZone, individuals } = data;

  const bounds = useMemo(() => {
    const endsOf = (pairs: { from: string; to: string }[], layer = ''): { layer: string; zone: string }[] =>
      pairs.flatMap(({ from, to }) => [from, to].map((zone) => ({ layer, zone })));
    const ends = [...endsOf(data.flows, data.flowLayer), ...endsOf(data.commutes, data.commuteLayer)];
    const areas = [...byZone, ...ends].flatMap(({ layer, zone }) => layers.get(layer)?.get(zone) ?? []);
    return boundsOfAreas([...new Set(areas)]) ?? boundsOfMost(individuals.map(({ lat, lon }) => [lat, lon]));
  }, [data, layers, byZone, individuals]);

  const figures = (
    <Figures
      figures={[
        ['People', formatNumber(people)],
        ['With a home', formatNumber(peopleByLabel.home ?? 0)],
        ['With a workplace', formatNumber(peopleByLabel.work ?? 0)],
      ]}
    />
  );
  const title = (
    <header>
      <h2>Places</h2>
      <p class="hint">{counted(staypoints, 'staypoint')}</p>
    </header>
  );
  if (layers.size === 0 && individuals.length === 0) {
    return (
      <div class="page">
        <section class="card stack">
          {title}
          {figures}
          <PlaceHabits {...data} />
        </section>
        <Notes
          lines={[
            'A map needs zones with enough people: see tragitto import zones, or places --grid h3:8.',
            ...data.leftOut,
          ]}
          tables={TABLES}
        />
      </div>
    );
  }
  return (
    <div class="split">
      <aside>
        {title}
        {figures}
        <Segments label="Show" value={mode} options={modes} onChange={setMode} />
        {panel}
        <Notes lines={data.leftOut} tables={TABLES} />
      </aside>
      <div class="stage">
        <MapView label="Map of places by zone" scene={scene} bounds={bounds}>
          {legend}
        </MapView>
        <PlaceHabits {...data} initial={mode} />
      </div>
    </div>
  );
}
