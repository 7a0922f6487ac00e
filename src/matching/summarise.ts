import { distanceM } from '../geo/distance.ts';
import { toInt } from '../network/int.ts';
import { rightShare } from './right-share.ts';
import * as column from './table.ts';
import { MATCHED, NO_POSITION, OFF_NETWORK } from './trail.ts';

/** Fills the head of a table from its columns. */
export function summarise(table: Float64Array): void {
  const points = toInt(table[column.POINTS]);
  const edges = toInt(table[column.EDGES]);
  const status = column.pointColumn(table, column.STATUS);
  const confidence = column.pointColumn(table, column.POINT_CONFIDENCE);
  const noiseM = column.pointColumn(table, column.NOISE_M);
  let matched = 0;
  let offNetwork = 0;
  let noisy = 0;
  let confidenceSum: number = 0;
  let noiseSumM: number = 0;
  for (let ping = 0; ping < points; ping++) {
    if (!Number.isNaN(table[noiseM + ping])) {
      noisy++;
      noiseSumM += table[noiseM + ping];
    }
    if (table[status + ping] === OFF_NETWORK) offNetwork++;
    if (table[status + ping] !== MATCHED) continue;
    matched++;
    confidenceSum += table[confidence + ping];
  }

  const lengthM = column.edgeColumn(table, column.LENGTH_M);
  let routeM: number = 0;
  for (let i = 0; i < edges; i++) routeM += table[lengthM + i];

  const parts: number = edges > 0 ? table[column.edgeColumn(table, column.PART) + edges - 1] + 1 : 0;
  const seenShare: number = parts === 1 && matched === points ? 1 : coveredShare(table, routeM);
  table[column.PARTS] = parts;
  table[column.MATCHED_POINTS] = matched;
  table[column.OFF_NETWORK_POINTS] = offNetwork;
  table[column.ROUTE_M] = routeM;
  table[column.MEAN_CONFIDENCE] = matched > 0 ? confidenceSum / (matched + offNetwork) : 0;
  table[column.ROUTE_CONFIDENCE] = matched > 0 ? rightShare(table) * seenShare * (1 - table[column.BLIND_SHARE]) : 0;
  table[column.MEAN_NOISE_M] = Math.round((10 * noiseSumM) / noisy) / 10;
}

/** How much of the trip the route covers: by its pings or by the gaps between its parts, whichever says less. */
function coveredShare(table: Float64Array, routeM: number): number {
  const status = column.pointColumn(table, column.STATUS);
  const routeIndex = column.pointColumn(table, column.ROUTE_INDEX);
  const lat = column.pointColumn(table, column.LAT);
  const lon = column.pointColumn(table, column.LON);
  const part = column.edgeColumn(table, column.PART);
  let placed = 0;
  let covered: number = 0;
  let gapsM: number = 0;
  let last = -1;
  let lastPart = NaN;
  let placedAtLast = 0;
  for (let ping = 0; ping < table[column.POINTS]; ping++) {
    if (table[status + ping] !== NO_POSITION) placed++;
    if (table[status + ping] !== MATCHED) continue;
    const ownPart = table[part + toInt(table[routeIndex + ping])];
    covered += ownPart === lastPart ? placed - placedAtLast : 1;
    if (last >= 0 && ownPart !== lastPart)
      gapsM += distanceM(table[lat + last], table[lon + last], table[lat + ping], table[lon + ping]);
    last = ping;
    lastPart = ownPart;
    placedAtLast = placed;
  }
  return Math.min(covered / placed, gapsM > 0 ? routeM / (routeM + gapsM) : 1);
}
