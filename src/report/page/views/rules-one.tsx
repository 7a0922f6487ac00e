import type { LatLngBounds } from 'leaflet';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Rule, Rules, SiteEvent } from '../../payload.ts';
import { useNumberChoice } from '../address.ts';
import { GREEN, INK, VERMILION } from '../colours.ts';
import { formatDuration, formatNumber, formatShare } from '../format.ts';
import { boundsOfMost } from '../map/base.ts';
import { drawArrow } from '../map/marks.ts';
import type { Scene } from '../map/scene.ts';
import { Search, searchFor } from '../parts/controls.tsx';
import { Figures } from '../parts/figures.tsx';
import { Legend, Swatch } from '../parts/legend.tsx';
import { Table, type TableColumn } from '../parts/table.tsx';
import type { Mode } from './mode.ts';
import type { Marked, Sites } from './sites.ts';

const IF = { shape: 'circle', colour: GREEN, label: 'If (antecedent)' } as const;
const THEN = { shape: 'diamond', colour: VERMILION, label: 'Then (consequent)' } as const;

const SURROUNDINGS_M = 1500;

/** One rule at a time. */
export function useRuleMode({ rules, stepS }: Rules, sites: Sites): Mode {
  const [rank, setRank] = useNumberChoice('rule', 1 as number, Infinity);
  const [query, setQuery] = useState('');
  const rule = rules.find((one) => one.rank === rank) ?? rules.at(0);
  const found = useMemo(() => {
    const matches = searchFor(query);
    const words = ({ site, state }: SiteEvent): string[] => [sites.nameOf(site), state];
    return rules.filter(({ antecedent, consequent, kind }) =>
      matches([kind, ...[...antecedent, consequent].flatMap(words)]),
    );
  }, [rules, sites, query]);
  const columns = useMemo(() => columnsOf(sites), [sites]);
  const scene = useMemo(() => (rule ? ruleScene(rule, sites, stepS) : {}), [rule, sites, stepS]);
  const bounds = useMemo(() => rule && boundsOfRule(rule, sites), [rule, sites]);
  return {
    scene,
    bounds,
    legend: <Legend keys={[IF, THEN, { shape: 'circle', colour: '#aab1bc', label: 'Other sites' }]} />,
    panel: (
      <>
        {rule && <RuleCard rule={rule} sites={sites} stepS={stepS} />}
        <Search label="Search by site, state or kind" value={query} onChange={setQuery} />
        <Table
          key="rules"
          label="Rules"
          rows={found}
          columns={columns}
          sortedBy={{ title: 'Rank' }}
          chosen={rule}
          onChoose={(one) => setRank(one.rank)}
          empty="No listed rule matches."
        />
      </>
    ),
  };
}

function columnsOf(sites: Sites): TableColumn<Rule>[] {
  const words = ({ site, state }: SiteEvent): string => `${sites.nameOf(site)}: ${state}`;
  return [
    { title: 'Rank', value: (rule) => rule.rank },
    {
      title: 'Rule',
      value: ({ consequent }) => words(consequent),
      cell: ({ antecedent, consequent }) => (
        <>
          {words(consequent)}
          <small class="cut-short">after {[...new Set(antecedent.map(words))].join(', ')}</small>
        </>
      ),
    },
    { title: 'Support', value: (rule) => rule.support, format: (share) => formatShare(share, 1) },
    { title: 'Conf.', value: (rule) => rule.confidence, format: formatShare },
  ];
}

function timeOf({ offset }: SiteEvent, stepS: number | null): string {
  if (offset === 0) return 'at first';
  return stepS === null ? `step ${offset}` : `after ${formatDuration(offset * stepS)}`;
}

function RuleCard({ rule, sites, stepS }: { rule: Rule; sites: Sites; stepS: number | null }): JSX.Element {
  const events = [...rule.antecedent, rule.consequent];
  return (
    <section class="rule" aria-label="The chosen rule" aria-live="polite">
      <ol>
        {events.map((event, i) => (
          <li>
            <Swatch {...(event === rule.consequent ? THEN : IF)} />
            <span>
              {event === rule.consequent ? 'then' : i === 0 ? 'If' : 'and'} <b>{sites.nameOf(event.site)}</b> is{' '}
              <b>{event.state}</b>
            </span>
            <small>{timeOf(event, stepS)}</small>
          </li>
        ))}
      </ol>
      <Figures
        figures={[
          ['Confidence', formatShare(rule.confidence, 1)],
          ['Support', formatShare(rule.support, 1)],
          ['Lift', formatNumber(rule.lift, 2)],
          ['Kind', rule.kind],
        ]}
      />
    </section>
  );
}

/** The sites of a rule, with some of their surroundings. */
function boundsOfRule(
  { antecedent, consequent }: Pick<Rule, 'antecedent' | 'consequent'>,
  sites: Sites,
): LatLngBounds | undefined {
  const places = [...antecedent, consequent]
    .map(({ site }) => sites.placeOf(site))
    .filter((place) => place !== undefined);
  const box = boundsOfMost(places, 0);
  return box?.pad(0.3).extend(box.getCenter().toBounds(SURROUNDINGS_M));
}

function ruleScene({ antecedent, consequent }: Rule, sites: Sites, stepS: number | null): Scene {
  const middleLat = boundsOfRule({ antecedent, consequent }, sites)?.getCenter().lat ?? 0;
  const marked = [consequent, ...antecedent].map((event, i, all): Marked => {
    const { shape, colour } = event === consequent ? THEN : IF;
    // Where one site is both, the consequent lies inside the antecedent's disc.
    const radius = event !== consequent && event.site === consequent.site ? 13 : 7.5;
    const isFirst = all.findIndex(({ site }) => site === event.site) === i;
    // Names go on the side away from the arrows.
    const isSouth = (sites.placeOf(event.site)?.[0] ?? 0) < middleLat;
    const label = isFirst ? (isSouth ? 'below' : 'above') : undefined;
    return {
      site: event.site,
      mark: { shape, radius, fill: colour },
      label,
      details: [`${event.state} ${timeOf(event, stepS)}`],
    };
  });
  return sites.scene(marked, ({ pen, at }) => {
    const to = sites.placeOf(consequent.site);
    for (const from of antecedent.map(({ site }) => sites.placeOf(site))) {
      if (from && to) drawArrow(pen, at(from), at(to), INK, 1.5, 13);
    }
  });
}
