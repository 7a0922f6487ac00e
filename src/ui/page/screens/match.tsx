// The main job, laid out in the order of its questions. A flag that is named nowhere here appears under "More settings".
import type { ComponentChildren, JSX } from 'preact';
import { Segments } from '../../../report/page/parts/controls.tsx';
import type { Form, Values } from '../../protocol.ts';
import { COMMON, useDraft, useStart } from '../drafts.ts';
import { Fields, Fold, named, without } from '../parts/fields.tsx';
import { FileField } from '../parts/file-field.tsx';
import { Launch } from '../parts/launch.tsx';
import { PingsPreview } from '../parts/preview.tsx';
import { commonValues, placeOf, valuesIn, Where } from '../parts/where.tsx';

const ESSENTIAL = ['profile', 'model'];
const PLAN = ['plan', 'tiles', 'margin', 'batches'];
const STORING = ['append', 'byDay'];
const PLACED = ['pings', 'roads', 'noSpark', ...ESSENTIAL, ...PLAN];
const ROAD_SOURCES = { file: 'From a file', download: 'Download them', stored: 'Already imported' };
type RoadSource = keyof typeof ROAD_SOURCES;

const namesOf = (form: Form): string[] => form.fields.map(({ parameter }) => parameter);

export function MatchScreen(): JSX.Element {
  const { forms } = useStart();
  const [form, importing, downloading] = ['match', 'import pings', 'download'].map((name) =>
    forms.find(({ command }) => command === name)!,
  );
  const [draft, common] = [useDraft('match'), useDraft(COMMON)];
  const onSpark = placeOf(form, common) !== 'none';
  const sources = (Object.keys(ROAD_SOURCES) as RoadSource[]).filter((one) => onSpark || one !== 'stored');
  const wanted = draft.values.roadsFrom ?? (draft.values.roads === 'download' ? 'download' : 'file');
  const source = sources.find((one) => one === wanted) ?? 'file';
  const roadsPath = draft.values.roads === 'download' ? '' : String(draft.values.roads ?? '');

  const reading = without(named(form.fields, namesOf(importing)), STORING);
  const fetching = without(named(form.fields, namesOf(downloading)), ['pings', 'out', ...namesOf(importing)]);
  const plan = onSpark ? named(form.fields, PLAN) : [];
  const more = without(form.fields, [
    ...PLACED,
    ...[...reading, ...fetching].map(({ parameter }) => parameter),
    ...(onSpark ? [] : STORING),
  ]);
  const pings = String(draft.values.pings ?? '').trim();
  // The schema leaves these two open, since their defaults depend on other flags.
  const usual: Values = { profile: 'car', model: onSpark && draft.values.plan === 'join' ? 'inverse-distance' : 'hmm' };
  const essential = without(named(form.fields, ESSENTIAL), source === 'stored' ? ['profile'] : []).map((field) => ({
    ...field,
    defaultText: String(usual[field.parameter]),
  }));
  const offered = [
    ...essential,
    ...(pings ? reading : []),
    ...(source === 'download' ? fetching : []),
    ...plan,
    ...more,
  ];
  const values = {
    ...valuesIn(offered, draft),
    ...commonValues(form, common),
    pings,
    roads: { file: roadsPath, download: 'download', stored: '' }[source],
    out: draft.values.out || 'results',
  };

  return (
    <Launch form={form} values={values}>
      <section class="card stack">
        <Heading step={1} title="Pings">
          GPS positions as CSV, Excel, JSON, Parquet, GPX, KML and more.
          {onSpark && ' Leave it empty to match those already imported.'}
        </Heading>
        <FileField
          label="Pings"
          several
          required={!onSpark}
          value={String(draft.values.pings ?? '')}
          onChange={(paths, isNewFile) => draft.set({ pings: paths, ...(isNewFile && { column: '' }) })}
        />
        {pings && (
          <PingsPreview
            values={{ ...valuesIn(reading, draft), source: pings, timeZone: common.values.timeZone }}
            onColumns={(column) => draft.set({ column })}
            flags={(isNeeded) => (
              <Fold title="How the file is read" fields={reading} draft={draft} opens={isNeeded}>
                <Fields fields={named(form.common, ['timeZone'])} draft={common} />
              </Fold>
            )}
          />
        )}
      </section>

      <section class="card stack">
        <Heading step={2} title="Roads">
          OpenStreetMap, such as city.osm.pbf, or a list of edges.
        </Heading>
        <Segments
          label="Where the roads come from"
          value={source}
          options={sources.map((one) => [one, ROAD_SOURCES[one]] as const)}
          onChange={(roadsFrom) => draft.set({ roadsFrom })}
        />
        {source === 'file' && (
          <FileField
            label="Roads"
            several={false}
            required
            value={roadsPath}
            onChange={(roads) => draft.set({ roads })}
          />
        )}
        {source === 'download' && (
          <>
            <p class="hint">
              The run fetches the smallest of Geofabrik’s OpenStreetMap extracts that holds the pings, and asks before a
              large one. No position leaves this machine.
            </p>
            <Fold title="Download settings" fields={fetching} draft={draft} />
          </>
        )}
        {source === 'stored' && <p class="hint">Those that an earlier run on Spark left in the database.</p>}
      </section>

      <section class="card stack">
        <Heading step={3} title="How and where">
          The defaults suit most data from cars.
        </Heading>
        <Fields fields={essential} draft={draft} />
        <Where form={form} common={common} elsewhere={pings || !onSpark ? ['timeZone'] : []} />
        <Fold title="Plan, tiles and batches" fields={plan} draft={draft} />
        <Fold title="More settings" fields={more} draft={draft} />
      </section>
    </Launch>
  );
}

function Heading({ step, title, children }: { step: number; title: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="step">
      <span aria-hidden="true">{step}</span>
      <h2>{title}</h2>
      <p class="hint">{children}</p>
    </div>
  );
}
