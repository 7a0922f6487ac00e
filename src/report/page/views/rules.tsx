import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Rules } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { counted } from '../format.ts';
import { boundsOfMost } from '../map/base.ts';
import { MapView } from '../map/map-view.tsx';
import { Segments } from '../parts/controls.tsx';
import { Notes } from '../parts/figures.tsx';
import { useConsequentsMode } from './rules-consequents.tsx';
import { useRuleMode } from './rules-one.tsx';
import { usePredictionsMode } from './rules-predictions.tsx';
import { useChosenStep } from './rules-step.tsx';
import { useWarningsMode } from './rules-warnings.tsx';
import { Sites } from './sites.ts';

const MODES = [
  ['rules', 'One rule'],
  ['consequents', 'Consequents'],
  ['warnings', 'Warnings'],
  ['predictions', 'Predictions'],
] as const;

export function RulesView({ data }: { data: Rules }): JSX.Element {
  const offered = MODES.filter(([name]) =>
    name === 'warnings' ? data.predictions.some((step) => step.warnings) : data[name].length > 0,
  );
  const names = offered.map(([name]) => name);
  const [mode, setMode] = useChoice('show', names[0] ?? 'rules', names);
  const sites = useMemo(() => new Sites(data), [data]);
  const everywhere = useMemo(
    () =>
      boundsOfMost(
        data.sites.map(({ lat, lon }) => [lat, lon]),
        0.01,
      ),
    [data],
  );
  const chosenStep = useChosenStep(data);
  const modes = {
    rules: useRuleMode(data, sites),
    consequents: useConsequentsMode(data, sites),
    warnings: useWarningsMode(sites, chosenStep),
    predictions: usePredictionsMode(data, sites, chosenStep),
  };
  const { panel, scene, bounds = everywhere, legend } = modes[mode];
  return (
    <div class="split wide">
      <aside>
        <header>
          <h2>Rules</h2>
          {data.sites.length > 0 && <p class="hint">{counted(data.sites.length, 'site')}</p>}
        </header>
        <Segments label="Show" value={mode} options={offered} onChange={setMode} />
        {panel}
        <Notes
          lines={[...data.leftOut[mode === 'warnings' ? 'predictions' : mode], ...data.leftOut.sites]}
          tables={['event_rules', 'predictions']}
        />
      </aside>
      {data.sites.length > 0 ? (
        <div class="stage">
          <MapView label="Map of sites" scene={scene} bounds={bounds}>
            {legend}
          </MapView>
        </div>
      ) : (
        <p class="message">
          A map needs the places of the sites: <code>tragitto import sites FILE</code>
        </p>
      )}
    </div>
  );
}
