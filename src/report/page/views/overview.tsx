import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Matching, Overview } from '../../../../jobs/report/payload.ts';
import { BLUE, ORANGE } from '../colours.ts';
import { useReport } from '../data.ts';
import { capital, counted, formatLength, formatNumber, formatShare } from '../format.ts';
import { barChart, ChartView } from '../parts/chart.tsx';
import { BarList, type Figure, Figures, Notes } from '../parts/figures.tsx';
import { Table } from '../parts/table.tsx';
import { sum } from '../tally.ts';
import { OverviewMap } from './overview-map.tsx';
import { Runs } from './runs.tsx';

/** The tables whose size is a headline. */
const HEADLINES = {
  trips: 'Trips',
  staypoints: 'Staypoints',
  visits: 'Visits',
  region_sets: 'Frequent sets',
  sites: 'Sites',
  readings: 'Readings',
  event_rules: 'Rules',
  predictions: 'Predictions',
  road_edges: 'Road edges',
  zones: 'Zones',
};

function headlines({ pings, matching, tables }: Overview): Figure[] {
  const figures: Figure[] = [];
  if (pings) {
    const detail = `${formatShare(pings.kept / pings.read, 1)} ${pings.keptAs}`;
    figures.push(['Pings read', formatNumber(pings.read), detail]);
  }
  if (matching) {
    const { tripsByStatus, matchedPoints, points, lengthM } = matching;
    const trips = sum(Object.values(tripsByStatus));
    figures.push(
      ['Trips', formatNumber(trips), `${formatShare((tripsByStatus.matched ?? 0) / trips, 1)} fully matched`],
      [
        'Pings matched',
        formatShare(matchedPoints / points, 1),
        `${formatNumber(matchedPoints)} of ${formatNumber(points)}`,
      ],
      ['Matched routes', formatLength(lengthM), `${formatLength(lengthM / trips)} a trip`],
    );
  }
  for (const [table, label] of Object.entries(HEADLINES)) {
    const rows = tables.find(({ name }) => name === table)?.rows;
    if (rows && !figures.some(([known]) => known === label)) figures.push([label, formatNumber(rows)]);
  }
  return figures.slice(0, matching ? 4 : 6);
}

export function OverviewView({ data }: { data: Overview }): JSX.Element {
  const { base } = useReport();
  const { pings, matching, tables, runs } = data;
  const figures = headlines(data);
  return (
    <div class="page">
      {figures.length > 0 && <Figures large figures={figures} />}
      <div class="lead">
        <OverviewMap />
        {(pings || matching) && (
          <div class="card">
            {pings && <Pings {...pings} />}
            {matching ? <Confidence {...matching} /> : <TableSizes tables={tables} />}
          </div>
        )}
      </div>
      {runs.length > 0 && <Runs runs={runs} />}
      <section class="card">
        <h2>Tables</h2>
        <Table
          label="Tables"
          rows={tables}
          sortedBy={{ title: 'Table' }}
          columns={[
            { title: 'Table', value: (table) => table.name, cell: (table) => <code>{table.name}</code> },
            { title: 'Rows', value: (table) => table.rows, format: formatNumber },
            { title: 'Content', value: (table) => table.comment },
          ]}
        />
      </section>
      <Notes lines={[...base.leftOut, ...data.leftOut]} tables={tables.map(({ name }) => name)} />
      <footer>
        Written by tragitto {data.version} from the database {data.database}. Times are in {data.timeZone}.
      </footer>
    </div>
  );
}

function Pings({ read, kept, keptAs, dropped }: NonNullable<Overview['pings']>): JSX.Element {
  const reasons = Object.entries(dropped).sort((a, b) => b[1] - a[1]);
  return (
    <section>
      <h2>Pings kept and dropped</h2>
      <BarList
        label="Pings kept and dropped"
        bars={[
          { label: capital(keptAs), value: kept, text: formatNumber(kept), colour: BLUE },
          ...reasons.map(([why, value]) => ({ label: capital(why), value, text: formatNumber(value), colour: ORANGE })),
        ]}
      />
      {kept === read && <p class="hint">None was dropped.</p>}
    </section>
  );
}

function TableSizes({ tables }: Pick<Overview, 'tables'>): JSX.Element {
  const bars = tables.flatMap(({ name, rows }) =>
    rows ? [{ label: name, value: rows, text: formatNumber(rows) }] : [],
  );
  return (
    <section>
      <h2>Rows by table</h2>
      <BarList label="Rows by table" bars={bars.sort((a, b) => b.value - a.value).slice(0, 10)} />
    </section>
  );
}

function Confidence({ tripsByConfidence: bins, tripsByStatus }: Matching): JSX.Element {
  const setup = useMemo(() => {
    const start = (bin: number): string => formatShare(bin / bins.length);
    return barChart({
      labels: bins.map((_, bin) => start(bin)),
      values: bins,
      every: 4,
      unit: 'Trips',
      describe: (bin) => [`Confidence ${start(bin)} to ${start(bin + 1)}`, counted(bins[bin], 'trip')],
    });
  }, [bins]);
  const statuses = Object.entries(tripsByStatus).sort((a, b) => b[1] - a[1]);
  return (
    <section class="grows">
      <h2>Trips by confidence</h2>
      <ChartView label="The number of trips at each confidence" setup={setup} />
      <p class="hint">
        {statuses.map(([status, trips]) => `${formatNumber(trips)} ${status}`).join(', ')}.{' '}
        <a href="#trips">See the least confident</a>
      </p>
    </section>
  );
}
