import type { JSX } from 'preact';

import { HIGH_NOISE_M } from '../../doubts.ts';
import type { Matching, Overview } from '../../payload.ts';
import { BLUE, ORANGE } from '../colours.ts';
import { hasSection, useReport } from '../data.ts';
import { capital, counted, formatLength, formatNumber, formatShare } from '../format.ts';

import { type Bar, BarList, type Figure, Figures, Notes } from '../parts/figures.tsx';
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
            {matching ? <TripCounts {...matching} /> : <TableSizes tables={tables} />}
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
        Written by tragitto {data.version} {data.database ? `from the database ${data.database}` : 'without Spark'}.
        Times are in {data.timeZone}.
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

/** Nearly all trips are confident, so the bands are narrow at the top. In per cent. */
const BANDS = [100, 95, 90, 80, 50, 0];

function TripCounts({
  tripsByConfidence: bins,
  tripsByStatus,
  noisyTrips = 0,
  untrustedClocks = 0,
}: Matching): JSX.Element {
  const barOf = (label: string, value: number, isGood: boolean): Bar => ({
    label,
    value,
    text: formatNumber(value),
    colour: isGood ? BLUE : ORANGE,
  });
  const statuses = Object.entries(tripsByStatus).sort((a, b) => b[1] - a[1]);
  const bands = BANDS.slice(1).map((from, i) => {
    const trips = sum(bins.slice((from * bins.length) / 100, (BANDS[i] * bins.length) / 100));
    return barOf(from === 0 ? `Under ${BANDS[i]}%` : `${from}–${BANDS[i]}%`, trips, from >= 90);
  });
  return (
    <>
      <section>
        <h2>Trips by status</h2>
        <BarList
          label="Trips by status"
          bars={statuses.map(([status, trips]) => barOf(capital(status), trips, status === 'matched'))}
        />
      </section>
      <section>
        <h2>Trips by confidence</h2>
        <BarList label="Trips by confidence" bars={bands} />
        <p class="hint">
          {hasSection('trips') ? <a href="#trips">See the least confident</a> : 'No trip is listed in this file.'}
        </p>
        {noisyTrips > 0 && (
          <p class="hint">
            Positions are off by over {HIGH_NOISE_M} m in {counted(noisyTrips, 'trip')}.
          </p>
        )}
        {untrustedClocks > 0 && <p class="hint">The clock was not believed in {counted(untrustedClocks, 'trip')}.</p>}
      </section>
    </>
  );
}
