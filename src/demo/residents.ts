import { DAY_S, HOUR_S } from '../places/labels/diary.ts';
import { DEMO_START_S, type DemoPing } from './drives.ts';
import { Random } from './random.ts';
import type { Spot, Town } from './town.ts';

export interface Resident {
  objectId: string;
  home: Spot;
  /** Missing for those without a job. */
  work?: Spot;
  errand: Spot;
  pings: DemoPing[];
}

export interface Venue {
  name: string;
  kind: string;
  spot: Spot;
}

const DAYS = 14;
const SPEED_MPS = 1.4;
const NOISE_M = 7;
/** One person's places lie this far apart at least, so that each is a staypoint of its own. */
const APART_M = 300;
const WORKPLACES = ['school', 'hospital', 'bank', 'townhall', 'hotel', 'library'];
const ERRANDS = ['supermarket', 'cafe', 'cinema', 'pharmacy', 'park', 'restaurant', 'museum', 'bakery'];

const apartM = (a: Spot, b: Spot): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** People who sleep at home, mostly go to work, and run an errand every other day, for two weeks. */
export function generateResidents(town: Town, count: number, seed = 3): { residents: Resident[]; venues: Venue[] } {
  const random = new Random(seed);
  const venues = [...WORKPLACES, ...ERRANDS].map((kind): Venue => {
    const [x, y] = random.pick(town.corners);
    return { name: `The ${kind}`, kind, spot: [x + 25, y + 25] };
  });
  const pickApart = (spots: Spot[], others: Spot[]): Spot =>
    random.pick(spots.filter((spot) => others.every((other) => apartM(spot, other) > APART_M)));
  const spots = venues.map(({ spot }) => spot);

  const residents = Array.from({ length: count }, (_, i): Resident => {
    const home = random.pick(town.corners).map((metres) => metres + random.between(15, 45)) as Spot;
    const work = i % 5 === 4 ? undefined : pickApart(spots.slice(0, WORKPLACES.length), [home]);
    const errand = pickApart(spots.slice(WORKPLACES.length), work ? [home, work] : [home]);
    const resident = { objectId: `resident-${i + 1}`, home, work, errand };
    return { ...resident, pings: [...pingsOf(resident, outingsOf(resident, i % 20 === 0, random), town, random)] };
  });
  return { residents, venues };
}

interface Stay {
  spot: Spot;
  fromS: number;
  toS: number;
}

function* outingsOf({ work, errand }: Omit<Resident, 'pings'>, worksNights: boolean, random: Random): Generator<Stay> {
  const startH = worksNights ? 22 : random.pick([8.5, 8.5, 9.5]);
  for (let day = 0; day < DAYS; day++) {
    const stay = (spot: Spot, fromH: number, hours: number): Stay => {
      const fromS = day * DAY_S + (fromH + random.normal(0.1)) * HOUR_S;
      return { spot, fromS, toS: fromS + hours * HOUR_S };
    };
    const works = work && day % 7 < 5;
    if (day % 2 === 0 && (!works || worksNights)) yield stay(errand, worksNights ? 17 : 10.5, 1);
    if (works) yield stay(work, startH, 8);
    if (day % 2 === 0 && works && !worksNights) yield stay(errand, startH + 9.2, 1);
  }
}

/** A phone that reports every few minutes after a move, seldom at rest, and now and then only roughly. */
function* pingsOf(
  resident: Omit<Resident, 'pings'>,
  outings: Iterable<Stay>,
  town: Town,
  random: Random,
): Generator<DemoPing> {
  const { objectId, home } = resident;
  const walkS = (spot: Spot): number => apartM(home, spot) / SPEED_MPS;
  const stays: Stay[] = [];
  let backS = 0;
  for (const outing of outings) {
    const leavesS = outing.fromS - walkS(outing.spot);
    if (leavesS > backS + HOUR_S) stays.push({ spot: home, fromS: backS, toS: leavesS });
    stays.push(outing);
    backS = outing.toS + walkS(outing.spot);
  }
  stays.push({ spot: home, fromS: backS, toS: DAYS * DAY_S });

  const ping = (atS: number, [x, y]: Spot): DemoPing => {
    const noiseM = random.chance(0.05) ? 60 : NOISE_M;
    const [lon, lat] = town.lonLat([x + random.normal(noiseM), y + random.normal(noiseM)]);
    return { objectId, timeS: DEMO_START_S + atS, lat, lon, accuracyM: 2 * noiseM };
  };
  for (const [i, { spot, fromS, toS }] of stays.entries()) {
    for (let atS = fromS; atS < toS; atS += atS < fromS + HOUR_S ? 240 : 1500) yield ping(atS, spot);
    yield ping(toS, spot);
    const next = stays[i + 1];
    for (let atS = toS + 300; next && atS < next.fromS - 120; atS += 300) {
      const done = (atS - toS) / (next.fromS - toS);
      yield ping(atS, [spot[0] + done * (next.spot[0] - spot[0]), spot[1] + done * (next.spot[1] - spot[1])]);
    }
  }
}

/** A centre and four quarters around it, as GeoJSON. */
export function districtsGeoJson({ radiusM, lonLat }: Town): string {
  const arc = (distanceM: number, fromStep: number, steps: number): number[][] =>
    Array.from({ length: steps + 1 }, (_, i) => {
      const angle = (((fromStep + i) % 32) * Math.PI) / 16;
      return lonLat([distanceM * Math.cos(angle), distanceM * Math.sin(angle)]);
    });
  const [innerM, outerM] = [0.45 * radiusM, radiusM + 400];
  const quarters = ['Northside', 'Westside', 'Southside', 'Eastside'].map((name, i) => {
    const outer = arc(outerM, 4 + 8 * i, 8);
    return { name, ring: [...outer, ...arc(innerM, 4 + 8 * i, 8).reverse(), outer[0]] };
  });
  const features = [{ name: 'Old Town', ring: arc(innerM, 0, 32) }, ...quarters].map(({ name, ring }) => ({
    type: 'Feature',
    properties: { name },
    geometry: { type: 'Polygon', coordinates: [ring] },
  }));
  return JSON.stringify({ type: 'FeatureCollection', features });
}

export function* venuesCsv(venues: Venue[], town: Town): Generator<string> {
  yield 'name,kind,lon,lat\n';
  for (const { name, kind, spot } of venues)
    yield `${name},${kind},${town.lonLat(spot).map((degrees) => degrees.toFixed(6))}\n`;
}
