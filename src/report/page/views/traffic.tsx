import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { unpackLine } from '../../packed-line.ts';
import type { Link, Traffic } from '../../payload.ts';
import { useChoice, useNumberChoice } from '../address.ts';
import { BLUE, countScale, evenScale, GREY, RAMPS } from '../colours.ts';
import { formatHour, formatNumber, WEEKDAYS } from '../format.ts';
import { boundsOfMost } from '../map/base.ts';
import { Lines } from '../map/lines.ts';
import { MapView } from '../map/map-view.tsx';
import { barChart, ChartView } from '../parts/chart.tsx';
import { hourInWords, HourSlider, Segments, Select } from '../parts/controls.tsx';
import { Notes } from '../parts/figures.tsx';
import { keysOf, Legend } from '../parts/legend.tsx';
import { Table } from '../parts/table.tsx';
import { greatest, range } from '../tally.ts';
import { busiestHour, byHour, byLink } from './traffic-model.ts';
import { nameOf, trafficScene } from './traffic-scene.ts';

const MEASURES = [
  ['volume', 'Volume'],
  ['speed', 'Speed'],
] as const;
const DAY_NAMES = ['Mondays', 'Tuesdays', 'Wednesdays', 'Thursdays', 'Fridays', 'Saturdays', 'Sundays'];
const DAYS = [
  { key: 'all', label: 'All week', days: range(7) },
  { key: 'weekdays', label: 'Monday to Friday', days: range(5) },
  { key: 'weekend', label: 'Weekends', days: [5, 6] },
  ...WEEKDAYS.map((day, i) => ({ key: day.toLowerCase(), label: DAY_NAMES[i], days: [i] })),
];
const LISTED_ROADS = 50;

export function TrafficView({ data: { links, timeZone, leftOut } }: { data: Traffic }): JSX.Element {
  const [measure, setMeasure] = useChoice<'volume' | 'speed'>('colour', 'volume', ['volume', 'speed']);
  const [dayKey, setDayKey] = useChoice('days', 'all');
  const [hour, setHour] = useNumberChoice('hour', null, 23);
  const [chosen, setChosen] = useState<number>();
  const { days, label: dayLabel, key } = DAYS.find((option) => option.key === dayKey) ?? DAYS[0];
  const bySpeed = measure === 'speed';

  const { lines, whole, speed } = useMemo(() => prepare(links), [links]);
  const [bounds, setBounds] = useState(whole);
  const measures = useMemo(() => byLink(links, days, hour), [links, days, hour]);
  const allDay = hour === null;
  const volume = useMemo(
    () => countScale(RAMPS.volume, allDay ? greatest(byLink(links, days, null).trips) : busiestHour(links, days)),
    [links, days, allDay],
  );
  const scene = useMemo(
    () =>
      trafficScene({
        links,
        lines,
        ...measures,
        volume,
        speed: bySpeed ? speed : undefined,
        chosen,
        onChoose: setChosen,
      }),
    [links, lines, measures, volume, speed, bySpeed, chosen],
  );
  const busiest = useMemo(() => busiestRoads(links, measures.trips), [links, measures]);
  const shownLinks = useMemo(() => (chosen === undefined ? links : [links[chosen]]), [links, chosen]);
  const goTo = (link: number | undefined): void => {
    setChosen(link);
    setBounds(link === undefined ? whole?.pad(0) : boundsOfMost(unpackLine(links[link].line), 0)?.pad(2));
  };

  return (
    <div class="split">
      <aside>
        <header>
          <h2>Traffic</h2>
          <Segments label="Colour by" value={measure} options={MEASURES} onChange={setMeasure} />
        </header>
        <div class="fields">
          <Select label="Weekday" value={key} options={DAYS.map((one) => [one.key, one.label])} onChange={setDayKey} />
          <HourSlider label="Hour" hour={hour} onChange={setHour} />
        </div>
        <section>
          <header>
            <h3>
              {chosen === undefined ? (links.at(-1)!.hourly ? 'All roads' : 'The busier roads') : nameOf(links[chosen])}{' '}
              by hour
            </h3>
            {chosen !== undefined && (
              <button class="link" onClick={() => goTo(undefined)}>
                Show all roads
              </button>
            )}
          </header>
          <Hours links={shownLinks} days={days} hour={hour} bySpeed={bySpeed} onChoose={setHour} />
        </section>
        <Table
          label="Busiest roads"
          rows={busiest}
          sortedBy={{ title: 'Trips', descending: true }}
          chosen={chosen}
          onChoose={goTo}
          empty="No trips at this time."
          columns={[
            { title: 'Busiest roads', value: (link) => nameOf(links[link]) },
            { title: 'Trips', value: (link) => measures.trips[link], format: formatNumber },
            {
              title: 'km/h',
              value: (link) => (Number.isNaN(measures.speedsKmh[link]) ? null : measures.speedsKmh[link]),
              format: formatNumber,
            },
          ]}
        />
        <Notes lines={[`Hours are in ${timeZone}.`, ...leftOut]} tables={['edge_traffic']} />
      </aside>
      <div class="stage">
        <MapView label={`Map of roads coloured by ${measure}`} scene={scene} bounds={bounds}>
          <Legend
            title={bySpeed ? 'Speed (km/h)' : 'Trips, each direction'}
            keys={keysOf(bySpeed ? speed : volume, 'line')}
          />
          {bySpeed && <Legend keys={[{ shape: 'line', colour: GREY, label: 'not measured' }]} />}
          <p class="hint">
            {dayLabel}, {hourInWords(hour).toLowerCase()}
          </p>
        </MapView>
      </div>
    </div>
  );
}

function prepare(links: Link[]): {
  lines: Lines;
  whole: ReturnType<typeof boundsOfMost>;
  speed: ReturnType<typeof evenScale>;
} {
  // The classes follow the data, so that they suit walkers as well as lorries.
  const speeds = Float64Array.from(links.flatMap((link) => link.speedKmh ?? [])).sort();
  const quantile = (share: number): number | undefined => speeds[Math.floor(speeds.length * share)];
  const busier = links.slice(0, Math.max(200, links.length / 2));
  return {
    lines: new Lines(links.map((link) => link.line)),
    whole: boundsOfMost(
      busier.flatMap((link) => unpackLine(link.line)),
      0.03,
    ),
    speed: evenScale(RAMPS.speed, quantile(0.9) ?? 50, { least: quantile(0.1) }),
  };
}

/** The busiest link of each street, or else one avenue would fill the list. Ids serve where names are scarce. */
function busiestRoads(links: Link[], trips: number[]): number[] {
  const named = links.filter((link) => link.name !== null).length > links.length / 2;
  const best = new Map<string, number>();
  for (const [link, count] of trips.entries()) {
    if (count === 0 || (named && links[link].name === null)) continue;
    const name = nameOf(links[link]);
    if (!best.has(name) || count > trips[best.get(name)!]) best.set(name, link);
  }
  return [...best.values()].sort((a, b) => trips[b] - trips[a]).slice(0, LISTED_ROADS);
}

interface HoursProps {
  links: Link[];
  days: number[];
  hour: number | null;
  bySpeed: boolean;
  onChoose: (hour: number | null) => void;
}

function Hours({ links, days, hour, bySpeed, onChoose }: HoursProps): JSX.Element {
  const { trips, speedsKmh } = useMemo(() => byHour(links, days), [links, days]);
  const unit = bySpeed ? 'km/h' : links.length === 1 ? 'Trips' : 'Edge passages';
  const values = bySpeed ? speedsKmh : trips;
  const setup = barChart({
    labels: range(24).map(formatHour),
    values,
    every: 6,
    unit,
    colours: range(24).map((bar) => (hour === null || bar === hour ? BLUE : '#b9d3e8')),
    describe: (bar) => [hourInWords(bar), `${formatNumber(values[bar])} ${unit.toLowerCase()}`],
    onChoose: (bar) => onChoose(bar === hour ? null : bar),
  });
  return <ChartView label={`${unit} by hour of the day`} setup={setup} />;
}
