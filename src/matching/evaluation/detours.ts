import { distanceM, METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';

/** A ping is looked for this far behind and beyond where the one before it was, plus a multiple of the step. */
const SEARCH = { behindM: 50, beyondM: 300, steps: 3 };

/**
 * For each two consecutive pings, the difference between the straight line and the distance along the true
 * route of their projections: the d of Newson and Krumm (2009), whose median over ln 2 estimates β.
 * `route` is lon, lat, lon, lat… in the order of travel.
 */
export function detoursM(route: ArrayLike<number>, lat: ArrayLike<number>, lon: ArrayLike<number>): number[] {
  const alongM = [0];
  for (let i = 2; i < route.length; i += 2) {
    alongM.push(alongM.at(-1)! + distanceM(route[i - 1], route[i - 2], route[i + 1], route[i]));
  }
  const detours: number[] = [];
  let lastM = 0;
  let first = 0;
  for (let ping = 0; ping < lat.length && alongM.length > 1; ping++) {
    const stepM = ping === 0 ? 0 : distanceM(lat[ping - 1], lon[ping - 1], lat[ping], lon[ping]);
    const eastM = (vertex: number): number =>
      wrapDegrees(route[2 * vertex] - lon[ping]) * metresPerLonDegree(lat[ping]);
    const northM = (vertex: number): number => (route[2 * vertex + 1] - lat[ping]) * METRES_PER_DEGREE;
    while (alongM[first + 1] < lastM - SEARCH.behindM) first++;
    let best = { distanceM: Infinity, atM: lastM };
    const limitM = lastM + SEARCH.beyondM + SEARCH.steps * stepM;
    for (let v = first; v + 1 < alongM.length && alongM[v] <= limitM; v++) {
      const [x, y] = [eastM(v), northM(v)];
      const [dx, dy] = [eastM(v + 1) - x, northM(v + 1) - y];
      const share = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
      const offM = Math.hypot(x + share * dx, y + share * dy);
      if (offM < best.distanceM) best = { distanceM: offM, atM: alongM[v] + share * (alongM[v + 1] - alongM[v]) };
    }
    if (ping > 0) detours.push(Math.abs(Math.abs(best.atM - lastM) - stepM));
    lastM = best.atM;
  }
  return detours;
}
