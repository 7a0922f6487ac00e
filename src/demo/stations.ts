import { DEMO_START_S } from './drives.ts';
import { Random } from './random.ts';
import type { Town } from './town.ts';

export const STATION_DAYS = 28;
const INTERVAL_S = 900;
const SLOTS = 20;
const NAMES = [
  ...['Railway Station', 'Town Hall', 'Hospital', 'Stadium', 'Library', 'North Gate'],
  ...['University', 'Theatre', 'Boathouse', 'Old Market', 'Fairground', 'South Gate'],
];

/** Each pair of stations lies across the town, so that nearness does not give it away. */
export const PLANTED_RULES = [
  { cause: { site: 'Railway Station', state: 'empty' }, effect: { site: 'University', state: 'full' }, afterS: 1800 },
  { cause: { site: 'Stadium', state: 'full' }, effect: { site: 'Old Market', state: 'empty' }, afterS: 3600 },
];

export const stationId = (name: string): string => `S${NAMES.indexOf(name) + 1}`;

export function* stationsCsv(town: Town): Generator<string> {
  yield 'station_id,name,lat,lon\n';
  for (const [i, name] of NAMES.entries()) {
    const [angle, distanceM] = [(2 * Math.PI * i) / NAMES.length, town.radiusM * (i % 2 ? 0.45 : 0.75)];
    const [lon, lat] = town.lonLat([distanceM * Math.cos(angle), distanceM * Math.sin(angle)]);
    yield `${stationId(name)},${name},${lat.toFixed(6)},${lon.toFixed(6)}\n`;
  }
}

/** Bikes that come and go at random, and rushes that follow the planted rules nine times in ten. */
export function* readingsCsv(seed = 1): Generator<string> {
  const random = new Random(seed);
  const ticks = (STATION_DAYS * 86_400) / INTERVAL_S;
  const bikes = new Map(NAMES.map((name) => [name, drift(ticks, random)]));
  const hold = ({ site, state }: { site: string; state: string }, from: number, length: number): void =>
    void bikes.get(site)!.fill(state === 'full' ? SLOTS - 1 : 1, from, from + length);
  for (const { cause, effect, afterS } of PLANTED_RULES) {
    // The rushes are to be the only times that these two fill or empty.
    for (const { site } of [cause, effect])
      bikes.set(
        site,
        bikes.get(site)!.map((n) => Math.min(SLOTS - 4, Math.max(4, n))),
      );
    for (let tick = 30; tick < ticks; tick += Math.round(random.between(24, 72))) {
      const length = random.pick([4, 6, 8]);
      hold(cause, tick, length);
      if (random.chance(0.9)) hold(effect, tick + afterS / INTERVAL_S, length);
    }
  }

  yield 'station_id,time,bikes,docks\n';
  for (const [name, counts] of bikes) {
    yield counts
      .map((n, tick) => `${stationId(name)},${DEMO_START_S + tick * INTERVAL_S},${n},${SLOTS - n}\n`)
      .join('');
  }
}

function drift(ticks: number, random: Random): number[] {
  let level = SLOTS / 2;
  return Array.from({ length: ticks }, () => {
    level = Math.min(SLOTS, Math.max(0, level + 0.01 * (SLOTS / 2 - level) + random.normal(0.8)));
    return Math.round(level);
  });
}
