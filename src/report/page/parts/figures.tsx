import type { ComponentChildren, JSX } from 'preact';
import { BLUE } from '../colours.ts';
import { useReport } from '../data.ts';
import { greatest, groupBy } from '../tally.ts';

export type Figure = [label: string, value: string, detail?: string];

export function Figures({ figures, large }: { figures: (Figure | false | undefined)[]; large?: boolean }): JSX.Element {
  return (
    <dl class={large ? 'figures large' : 'figures'}>
      {figures.map(
        (figure) =>
          figure && (
            <div>
              <dt>{figure[0]}</dt>
              <dd>{figure[1]}</dd>
              {figure[2] && <dd class="detail">{figure[2]}</dd>}
            </div>
          ),
      )}
    </dl>
  );
}

export interface Bar {
  label: string;
  value: number;
  text: string;
  colour?: string;
}

/** A ranking, with each name, bar and figure on one line. */
export function BarList({ label, bars }: { label: string; bars: Bar[] }): JSX.Element {
  const most = greatest(bars.map((bar) => bar.value)) || 1;
  return (
    <ul class="bars" aria-label={label}>
      {bars.map(({ label: name, value, text, colour = BLUE }) => (
        <li>
          <span>{name}</span>
          <i style={{ width: `${(100 * value) / most}%`, background: value > 0 ? colour : 'none' }} />
          <b>{text}</b>
        </li>
      ))}
    </ul>
  );
}

/** A share from 0 to 1 as a small bar beside its wording. */
export function Meter({ share, children }: { share: number | null; children: ComponentChildren }): JSX.Element {
  return (
    <span class="meter">
      {share !== null && <i style={{ '--share': `${100 * share}%` }} />}
      <span>{children}</span>
    </span>
  );
}

/** What a view leaves out, and which of the `tables` behind it are out of date. */
export function Notes({ lines, tables = [] }: { lines: string[]; tables?: string[] }): JSX.Element | null {
  const stale = useReport().overview.tables.filter(({ name, changedSource }) => changedSource && tables.includes(name));
  if (lines.length + stale.length === 0) return null;
  return (
    <ul class="notes" aria-label="What is left out">
      {[...groupBy(stale, (table) => table.changedSource)].map(([changedSource, some]) => (
        <li class="warning">
          Out of date since {changedSource} changed: {some.map(({ name }) => name).join(', ')}.
        </li>
      ))}
      {lines.map((line) => (
        <li>{line.split(/(--[a-z-]+(?: [A-Z]+\b)?)/).map((part, i) => (i % 2 ? <code>{part}</code> : part))}</li>
      ))}
    </ul>
  );
}
