import type { ComponentType, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Payload, SectionName } from '../payload.ts';
import { useAddress } from './address.ts';
import { hasSection, type Report, ReportContext, useReport, useSection } from './data.ts';
import { capital, formatTime } from './format.ts';
import { Logo } from './parts/logo.tsx';
import { IssuesView } from './views/issues.tsx';
import { OverviewView } from './views/overview.tsx';
import { PatternsView } from './views/patterns.tsx';
import { PlacesView } from './views/places.tsx';
import { RulesView } from './views/rules.tsx';
import { SweepsView } from './views/sweeps.tsx';
import { TrafficView } from './views/traffic.tsx';
import { TripsView } from './views/trips.tsx';

type ViewName = Exclude<SectionName, 'base'>;

const VIEWS: { [Name in ViewName]: ComponentType<{ data: NonNullable<Payload[Name]> }> } = {
  overview: OverviewView,
  trips: TripsView,
  traffic: TrafficView,
  issues: IssuesView,
  places: PlacesView,
  patterns: PatternsView,
  rules: RulesView,
  sweeps: SweepsView,
};

const titleOf = (name: ViewName): string => (name === 'issues' ? 'Map issues' : capital(name));

export function App({ report }: { report: Report }): JSX.Element {
  const { view, visit } = useAddress();
  const names = (Object.keys(VIEWS) as ViewName[]).filter(hasSection);
  const current = names.find((name) => name === view) ?? 'overview';
  return (
    <ReportContext.Provider value={report}>
      <Header names={names} current={current} />
      <View key={visit} name={current} />
    </ReportContext.Provider>
  );
}

function Header({ names, current }: { names: ViewName[]; current: ViewName }): JSX.Element {
  const { database, writtenAt, timeZone } = useReport().overview;
  const nav = useRef<HTMLElement>(null);
  useEffect(() => {
    const link = nav.current!.querySelector<HTMLElement>('[aria-current]')!;
    nav.current!.scrollLeft = link.offsetLeft - nav.current!.clientWidth / 2;
  }, [current]);
  return (
    <header class="top">
      <Logo />
      <nav ref={nav} aria-label="Views">
        {names.map((name) => (
          <a href={`#${name}`} aria-current={name === current ? 'page' : undefined}>
            {titleOf(name)}
          </a>
        ))}
      </nav>
      <p>
        <b>{database}</b> <span>{formatTime(writtenAt, timeZone)}</span>
      </p>
    </header>
  );
}

/** On a phone the list lies below the map, where a tap on a row would seem to do nothing. */
function revealMap({ target }: MouseEvent): void {
  if (!(target as Element).closest('aside tr[tabindex]')) return;
  document.querySelector('.map')?.scrollIntoView({ block: 'nearest' });
}

function View<Name extends ViewName>({ name }: { name: Name }): JSX.Element {
  const data = useSection(name);
  const Shown = VIEWS[name] as ComponentType<{ data: unknown }>;
  return (
    <main aria-label={titleOf(name)} aria-busy={!data} onClick={revealMap}>
      {data ? <Shown data={data} /> : <p class="message">Unpacking…</p>}
    </main>
  );
}
