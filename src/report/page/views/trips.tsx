import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { beliefIn } from '../../doubts.ts';
import type { Trip, Trips } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { counted, formatLength, formatNumber, formatShare } from '../format.ts';
import { Search, searchFor } from '../parts/controls.tsx';
import { Meter, Notes } from '../parts/figures.tsx';
import { Table, type TableColumn } from '../parts/table.tsx';
import { StatusTag, TripDetails } from './trip-details.tsx';

const COLUMNS: TableColumn<Trip>[] = [
  {
    title: 'Trip',
    value: (trip) => trip.id,
    cell: (trip) => (
      <span class="one-line">
        <span title={trip.id}>{trip.id}</span> <StatusTag {...trip} />
      </span>
    ),
  },
  { title: 'Pings', value: (trip) => trip.points, format: formatNumber },
  { title: 'Length', value: (trip) => trip.lengthM, format: formatLength },
  {
    title: 'Confidence',
    value: beliefIn,
    format: (share) => <Meter share={share}>{formatShare(share)}</Meter>,
  },
];

export function TripsView({ data: { trips, leftOut } }: { data: Trips }): JSX.Element {
  // A trip without a route, or of a few pings, makes a poor first sight.
  const [id, setId] = useChoice(
    'trip',
    (trips.find(({ route, points }) => route.length > 0 && points >= 5) ?? trips[0]).id,
  );
  const [query, setQuery] = useState('');
  const trip = trips.find((one) => one.id === id);
  const found = useMemo(() => {
    const matches = searchFor(query);
    return trips.filter((one) => matches([one.id, one.objectId, one.status, ...one.streets]));
  }, [trips, query]);

  return (
    <div class="split">
      <aside>
        <header>
          <h2>Trips</h2>
          <p class="hint" aria-live="polite">
            {found.length < trips.length ? `${formatNumber(found.length)} found` : counted(trips.length, 'trip')}
          </p>
        </header>
        <Search label="Search by trip, object, status or street" value={query} onChange={setQuery} />
        <Table
          label="Trips"
          rows={found}
          columns={COLUMNS}
          sortedBy={{ title: 'Confidence' }}
          chosen={trip}
          onChoose={(one) => setId(one.id)}
          empty="No listed trip matches."
        />
        <Notes lines={leftOut} tables={['matched_trips', 'trips']} />
      </aside>
      {trip ? (
        <TripDetails trip={trip} />
      ) : (
        <p class="message">
          The trip <b>{id}</b> is not in this report. <code>tragitto report --trip ID</code> adds it.
        </p>
      )}
    </div>
  );
}
