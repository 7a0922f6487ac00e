import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { beliefIn, HIGH_NOISE_M } from '../../doubts.ts';
import type { Trip } from '../../payload.ts';
import { linkTo } from '../address.ts';
import { BLUE, PURPLE } from '../colours.ts';
import { useReport } from '../data.ts';
import { formatDuration, formatLength, formatNumber, formatShare, formatTime } from '../format.ts';
import { boundsOfMost } from '../map/base.ts';
import { MapView } from '../map/map-view.tsx';
import { axis, type ChartSetup, ChartView } from '../parts/chart.tsx';
import { Figures } from '../parts/figures.tsx';
import { Legend } from '../parts/legend.tsx';
import { modelOf, type Ping } from './trip-model.ts';
import { describePing, tripKeys, tripScene } from './trip-scene.ts';

export function StatusTag({ status }: Pick<Trip, 'status'>): JSX.Element | null {
  return status === null || status === 'matched' ? null : <span class="tag warning">{status}</span>;
}

export function TripDetails({ trip }: { trip: Trip }): JSX.Element {
  const { timeZone } = useReport().overview;
  const [pointed, setPointed] = useState<Ping>();
  const { model, scene, bounds, chart } = useMemo(() => {
    const clock = (atS: number): string => formatTime((trip.startedAt ?? 0) + atS * 1000, timeZone, 'clock');
    const model = modelOf(trip);
    // An outlier may lie a country away.
    const sound = model.pings.filter((ping) => ping.status !== 'outlier').map((ping) => ping.place);
    return {
      model,
      scene: tripScene(model, clock),
      bounds: boundsOfMost([...model.parts.flat(), ...sound], 0),
      chart: speedChart(model.pings, clock, setPointed),
    };
  }, [trip, timeZone]);
  const { id, objectId, startedAt, endedAt, points, matchedPoints, streets } = trip;
  const outliers = model.pings.filter((ping) => ping.status === 'outlier').length;

  return (
    <div class="stage">
      <MapView label={`Map of trip ${id}`} scene={scene} bounds={bounds} pin={pointed?.snapped ?? pointed?.place}>
        <Legend keys={tripKeys(model)} />
      </MapView>
      <section class="details" aria-label="The chosen trip">
        <header>
          <h2>{id}</h2>
          <StatusTag {...trip} />
          <p class="hint">
            {objectId !== null && objectId !== id && `Object ${objectId} · `}
            {startedAt === null ? 'No times' : `${formatTime(startedAt, timeZone, 'weekday')} (${timeZone})`}
          </p>
          <CopyLink key={id} hash={linkTo('trips', { trip: id })} />
        </header>
        <div>
          {trip.error && <p class="warning">{trip.error}</p>}
          {(trip.noiseM ?? 0) > HIGH_NOISE_M && (
            <p class="warning">Noisy positions: off by about {formatLength(trip.noiseM)}.</p>
          )}
          {trip.clockTrusted === false && <p class="warning">The clock was not believed: matched without its times.</p>}
          <Figures
            figures={[
              trip.status !== null && [
                trip.routeConfidence == null ? 'Confidence' : 'Route confidence',
                formatShare(beliefIn(trip)),
              ],
              ['Length', formatLength(trip.lengthM)],
              [
                'Duration',
                formatDuration(
                  startedAt === null || trip.clockTrusted === false ? null : (endedAt! - startedAt) / 1000,
                ),
              ],
              matchedPoints === null
                ? ['Pings', formatNumber(points)]
                : ['Pings matched', `${formatNumber(matchedPoints)} of ${formatNumber(points)}`],
              trip.status !== null && ['Outliers', formatNumber(outliers)],
              trip.status !== null && ['Breaks', formatNumber(Math.max(0, model.parts.length - 1))],
            ]}
          />
          {streets.length > 0 && (
            <p class="streets" tabIndex={0}>
              {streets.join(' › ')}
            </p>
          )}
        </div>
        <div onMouseLeave={() => setPointed(undefined)}>
          {chart ? (
            <ChartView label="Speed over time" setup={chart} />
          ) : (
            <p class="empty">A speed needs two pings with times that can be believed.</p>
          )}
        </div>
      </section>
    </div>
  );
}

function CopyLink({ hash }: { hash: string }): JSX.Element {
  const [text, setText] = useState('Copy link');
  const copy = async (): Promise<void> => {
    history.replaceState(null, '', hash);
    try {
      await navigator.clipboard.writeText(location.href);
      setText('Link copied');
    } catch {
      setText('Copy the address bar');
    }
  };
  return (
    <button class="button" aria-live="polite" onClick={copy}>
      {text}
    </button>
  );
}

function speedChart(
  pings: Ping[],
  clock: (atS: number) => string,
  onPoint: (ping: Ping | undefined) => void,
): ChartSetup | undefined {
  const timed = pings.filter((ping) => ping.speedKmh !== null);
  if (timed.length === 0) return undefined;
  const data = timed.map((ping) => ({ x: ping.atS! / 60, y: ping.speedKmh! }));
  const colours = timed.map((ping) => (ping.status === 'off_network' ? PURPLE : BLUE));
  const dense = data.length > 150;
  return {
    type: 'line',
    data: {
      datasets: [
        {
          data,
          borderColor: BLUE,
          backgroundColor: colours,
          borderWidth: dense ? 1 : 1.75,
          pointRadius: data.length > 40 ? 0 : 2.5,
          pointHoverRadius: 4,
          clip: 6,
          pointBorderWidth: 0,
          segment: { borderColor: ({ p1DataIndex }) => colours[p1DataIndex] },
        },
      ],
    },
    options: {
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      onHover: (_, [point]) => onPoint(point && timed[point.index]),
      scales: {
        x: {
          ...axis('Minutes from the start'),
          type: 'linear',
          min: 0,
          max: data.at(-1)!.x,
          grid: { display: false },
          ticks: { maxRotation: 0, includeBounds: false, maxTicksLimit: 9 },
        },
        y: { ...axis('Speed (km/h)'), min: 0, border: { display: false }, ticks: { maxTicksLimit: 5 } },
      },
      plugins: {
        tooltip: {
          callbacks: {
            title: ([{ dataIndex }]) => describePing(timed[dataIndex], clock)[0],
            label: ({ dataIndex }) => describePing(timed[dataIndex], clock).slice(1),
          },
        },
      },
    },
  };
}
