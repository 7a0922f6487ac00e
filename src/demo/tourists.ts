import { distanceM } from '../geo/distance.ts';
import { DEMO_START_S, type DemoPing } from './drives.ts';
import { Random } from './random.ts';
import type { Spot, Town } from './town.ts';

const SIGHT_RADIUS_M = 40;
const NAMES = ['Castle', 'Cathedral', 'Museum', 'Gardens', 'Belvedere', 'Aquarium', 'Clock Tower', 'Arena'];

/** Tours, and the share of tourists who take each. */
export const PLANTED_TOURS = [
  { sights: ['Castle', 'Cathedral', 'Museum'], share: 0.35 },
  { sights: ['Gardens', 'Belvedere'], share: 0.25 },
];

export interface Sight {
  name: string;
  spot: Spot;
}

/** In the middle of large blocks, where no driver passes. */
export function placeSights(town: Town): Sight[] {
  const vertices = town.edges.flatMap(({ line }) =>
    Array.from({ length: line.length / 2 }, (_, i) => [line[2 * i], line[2 * i + 1]]),
  );
  const roomM = (spot: Spot): number => {
    const [lon, lat] = town.lonLat(spot);
    return vertices.reduce((least, [x, y]) => Math.min(least, distanceM(lat, lon, y, x)), Infinity);
  };
  const random = new Random(1);
  return NAMES.map((name, i) => {
    const [angle, outM] = [(2 * Math.PI * i) / NAMES.length, town.radiusM * (i % 2 ? 0.55 : 0.35)];
    const tries = Array.from({ length: 60 }, () => {
      const spot: Spot = [
        outM * Math.cos(angle) + random.between(-150, 150),
        outM * Math.sin(angle) + random.between(-150, 150),
      ];
      return { spot, roomM: roomM(spot) };
    });
    return { name, spot: tries.reduce((best, next) => (next.roomM > best.roomM ? next : best)).spot };
  });
}

export function sightsGeoJson(town: Town, sights: Sight[]): string {
  const features = sights.map(({ name, spot: [x, y] }) => {
    const ring = Array.from({ length: 9 }, (_, corner) => {
      const angle = (Math.PI * (corner % 8)) / 4;
      return town.lonLat([x + SIGHT_RADIUS_M * Math.cos(angle), y + SIGHT_RADIUS_M * Math.sin(angle)]);
    });
    return { type: 'Feature', properties: { name }, geometry: { type: 'Polygon', coordinates: [ring] } };
  });
  return JSON.stringify({ type: 'FeatureCollection', features });
}

/** The photos of day trippers: a tour or none, with other sights at random before, among and after its stops. */
export function* generatePhotos(town: Town, sights: Sight[], tourists: number, seed = 1): Generator<DemoPing> {
  const random = new Random(seed);
  for (let tourist = 1; tourist <= tourists; tourist++) {
    let draw = random.next();
    const stops = [...(PLANTED_TOURS.find(({ share }) => (draw -= share) < 0)?.sights ?? [])];
    while (stops.length === 0 || (stops.length < 6 && random.chance(0.5))) {
      stops.splice(Math.floor(random.between(0, stops.length + 1)), 0, random.pick(NAMES));
    }
    let timeS = DEMO_START_S + Math.floor(random.between(0, 7)) * 86_400 + random.between(8, 10) * 3600;
    for (const stop of stops) {
      const [x, y] = sights.find(({ name }) => name === stop)!.spot;
      for (let photos = random.pick([1, 2, 3]); photos > 0; photos--) {
        const [lon, lat] = town.lonLat([x + random.between(-20, 20), y + random.between(-20, 20)]);
        yield { objectId: `tourist-${tourist}`, timeS: (timeS += random.between(120, 600)), lat, lon };
      }
      timeS += random.between(900, 2700);
    }
  }
}
