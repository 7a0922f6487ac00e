import type { JSX } from 'preact';
import type { Places } from '../../payload.ts';
import { useChoice } from '../address.ts';
import { capital, formatHour, formatNumber, formatShare, WEEKDAYS } from '../format.ts';
import { Segments } from '../parts/controls.tsx';
import { BarList } from '../parts/figures.tsx';
import { greatest, range, sum, sumBy } from '../tally.ts';

const LABELS = ['home', 'work', 'frequented'];

/** When people are at their places, and what lies around those. */
export function PlaceHabits({ hours, categories, initial }: Places & { initial?: string }): JSX.Element | null {
  const labels = [...LABELS.filter((label) => hours.some((cell) => cell.label === label)), 'all'];
  const [label, setLabel] = useChoice('at', labels.find((one) => one === initial) ?? labels[0], labels);
  const isChosen = (row: { label: string }): boolean => label === 'all' || row.label === label;
  const around = sumBy(
    categories.filter(isChosen),
    (row) => row.category,
    (row) => row.staypoints,
  );
  const total = sum(around.map(([, staypoints]) => staypoints));
  if (hours.length + categories.length === 0) return null;
  return (
    <section class="details habits">
      <div>
        <header>
          <h3>When people are there</h3>
          {labels.length > 1 && (
            <Segments
              label="Kind of place"
              value={label}
              options={labels.map((one) => [one, capital(one)])}
              onChange={setLabel}
            />
          )}
        </header>
        <HeatMap cells={hours.filter(isChosen)} />
      </div>
      {categories.length > 0 && (
        <div>
          <header>
            <h3>Points of interest nearby</h3>
          </header>
          <BarList
            label="Categories of the points of interest nearby"
            bars={around.map(([name, value]) => ({ label: capital(name), value, text: formatShare(value / total) }))}
          />
          {around.length === 0 && <p class="empty">None near these places.</p>}
        </div>
      )}
    </section>
  );
}

function HeatMap({ cells }: { cells: Places['hours'] }): JSX.Element {
  const counts = new Map(
    sumBy(
      cells,
      ({ weekday, hour }) => (weekday - 1) * 24 + hour,
      (cell) => cell.hours,
    ),
  );
  const most = greatest(counts.values());
  // The same two colours as the ramp under the table.
  const shade = (share: number): string =>
    `rgb(${[238 - 225 * share, 243 - 169 * share, 248 - 110 * share].join(' ')})`;
  return (
    <>
      <table class="heat" aria-label="Time spent by local weekday and hour">
        <tbody>
          {WEEKDAYS.map((day, i) => (
            <tr>
              <th scope="row">{day}</th>
              {range(24).map((hour) => {
                const count = counts.get(i * 24 + hour) ?? 0;
                const title = `${day} ${formatHour(hour)}: ${count > 0 ? `${formatNumber(count, count < 10 ? 1 : 0)} hours` : 'too few people'}`;
                return <td title={title} style={{ background: shade(count / (most || 1)) }} />;
              })}
            </tr>
          ))}
          <tr aria-hidden="true">
            <th />
            {range(4).map((quarter) => (
              <th colSpan={6}>{formatHour(quarter * 6)}</th>
            ))}
          </tr>
        </tbody>
      </table>
      <p class="ramp hint">
        0 <i style={{ background: `linear-gradient(to right, ${shade(0)}, ${shade(1)})` }} /> {formatNumber(most)} hours
        spent, by local hour
      </p>
    </>
  );
}
