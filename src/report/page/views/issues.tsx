import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { unpackLine } from '../../packed-line.ts';
import type { Issue, Issues } from '../../payload.ts';
import { useChoice, useNumberChoice } from '../address.ts';
import { counted, formatNumber } from '../format.ts';
import { boundsOfMost } from '../map/base.ts';
import { MapView } from '../map/map-view.tsx';
import { Select } from '../parts/controls.tsx';
import { Notes } from '../parts/figures.tsx';
import { Legend, Swatch } from '../parts/legend.tsx';
import { Table, type TableColumn } from '../parts/table.tsx';
import { describeIssue, ISSUE_KINDS, issueScene } from './issue-scene.ts';

/** About 150 m: a chosen issue is shown with the streets around it. */
const AROUND_DEGREES = 0.0014;

const nameOf = ({ name, osmWayIds, edgeIds }: Issue): string =>
  name ?? (osmWayIds.length > 0 ? `Way ${osmWayIds[0]}` : `Edge ${edgeIds[0]}`);

const COLUMNS: TableColumn<Issue>[] = [
  { title: 'Road', value: nameOf },
  {
    title: 'Issue',
    value: ({ kind }) => ISSUE_KINDS[kind].label,
    cell: ({ kind }) => (
      <span class="one-line">
        <Swatch {...ISSUE_KINDS[kind]} /> {ISSUE_KINDS[kind].label}
      </span>
    ),
  },
  { title: 'Vehicles', value: ({ objects }) => objects, format: formatNumber },
];

export function IssuesView({ data: { issues, leftOut } }: { data: Issues }): JSX.Element {
  const kinds = (Object.keys(ISSUE_KINDS) as Issue['kind'][]).filter((one) =>
    issues.some((issue) => issue.kind === one),
  );
  const [kind, setKind] = useChoice<Issue['kind'] | 'all'>('kind', 'all', kinds);
  const [index, setIndex] = useNumberChoice('issue', null, issues.length - 1);
  const shown = useMemo(() => issues.filter((issue) => kind === 'all' || issue.kind === kind), [issues, kind]);
  const chosen = shown.find((issue) => index !== null && issue === issues[index]);
  const choose = (issue: Issue): void => setIndex(issues.indexOf(issue));
  const scene = useMemo(() => issueScene(shown, chosen, choose), [shown, chosen]);
  const bounds = useMemo(() => {
    const places = (chosen ? [chosen] : shown).flatMap(({ lat, lon, lines }) => [
      ...lines.flatMap(unpackLine),
      ...[-AROUND_DEGREES, AROUND_DEGREES].map((step): [number, number] => [lat + step, lon + step]),
    ]);
    return boundsOfMost(places, 0);
  }, [shown, chosen]);

  return (
    <div class="split wide">
      <aside>
        <header>
          <h2>Map issues</h2>
          <p class="hint">{counted(shown.length, 'place')}</p>
        </header>
        <Select
          label="Kind"
          value={kind}
          options={[['all', 'All'], ...kinds.map((one) => [one, ISSUE_KINDS[one].label] as const)]}
          onChange={setKind}
        />
        <Table
          label="Map issues"
          rows={shown}
          columns={COLUMNS}
          sortedBy={{ title: 'Vehicles', descending: true }}
          chosen={chosen}
          onChoose={choose}
        />
        {chosen && <IssueDetails issue={chosen} />}
        <Notes
          lines={['The map may be wrong, or the drivers. Look before you edit.', ...leftOut]}
          tables={['map_issues']}
        />
      </aside>
      <div class="stage">
        <MapView label="Map of the issues" scene={scene} bounds={bounds}>
          <Legend keys={kinds.map((one) => ISSUE_KINDS[one])} />
        </MapView>
      </div>
    </div>
  );
}

function IssueDetails({ issue }: { issue: Issue }): JSX.Element {
  const { trips, lawfulObjects, rule, edgeIds, osmWayIds, osmId } = issue;
  const elements = osmWayIds.map((id) => `way/${id}`);
  if (osmId !== null) elements.push(`${rule === 'barrier' ? 'node' : 'relation'}/${osmId}`);
  return (
    <section aria-label="The chosen issue">
      <h3>{nameOf(issue)}</h3>
      <p>
        {describeIssue(issue)}
        {rule !== null && ` (${rule})`}, in {counted(trips, 'trip')}.
        {lawfulObjects !== null && ` ${formatNumber(lawfulObjects)} drove it as mapped.`}
      </p>
      <p class="hint">
        {elements.length === 0 && `Edges: ${edgeIds.join(', ')}`}
        {elements.map((element) => (
          <>
            <a href={`https://www.openstreetmap.org/${element}`} target="_blank" rel="noreferrer">
              {element}
            </a>{' '}
          </>
        ))}
      </p>
    </section>
  );
}
