import type { JSX } from 'preact';
import { useAddress } from '../../report/page/address.ts';
import { Logo } from '../../report/page/parts/logo.tsx';
import type { Start } from '../protocol.ts';
import { StartContext } from './drafts.ts';
import { JobsScreen } from './screens/jobs.tsx';
import { MatchScreen } from './screens/match.tsx';
import { RunScreen } from './screens/run.tsx';
import { RunsScreen } from './screens/runs.tsx';

const SCREENS = {
  match: { tab: 'match', title: 'Match', Screen: MatchScreen },
  jobs: { tab: 'jobs', title: 'Other jobs', Screen: JobsScreen },
  runs: { tab: 'runs', title: 'Runs', Screen: RunsScreen },
  run: { tab: 'runs', title: 'Run', Screen: RunScreen },
};

export function App({ start }: { start: Start }): JSX.Element {
  const { view, visit } = useAddress();
  const { tab, title, Screen } = SCREENS[Object.hasOwn(SCREENS, view) ? (view as keyof typeof SCREENS) : 'match'];
  // One who has followed a link goes on from the new screen, and not from the top of the page.
  const takeFocus = (main: HTMLElement | null): void => void (visit > 0 && main?.focus());
  return (
    <StartContext.Provider value={start}>
      <header class="top">
        <Logo />
        <nav aria-label="Screens">
          {Object.entries(SCREENS).map(
            ([name, screen]) =>
              screen.tab === name && (
                <a href={`#${name}`} aria-current={name === tab ? 'page' : undefined}>
                  {screen.title}
                </a>
              ),
          )}
        </nav>
      </header>
      <main key={visit} ref={takeFocus} tabIndex={-1} aria-label={title}>
        <Screen />
      </main>
    </StartContext.Provider>
  );
}
