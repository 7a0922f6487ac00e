// The generated data as the CSV files that a user would bring. None of its text needs quoting.
import { formatWktLine } from '../geo/wkt.ts';
import type { DemoPing, Drive } from './drives.ts';
import type { Town } from './town.ts';

export function* roadsCsv({ edges }: Town): Generator<string> {
  yield 'edge_id,source,target,oneway,speed_kmh,highway,name,wkt\n';
  for (const { edgeId, source, target, oneway, speedKmh, highway, name, line } of edges) {
    yield `${edgeId},${source},${target},${oneway},${speedKmh},${highway},${name},"${formatWktLine(line)}"\n`;
  }
}

export function* pingsCsv(...sources: Iterable<DemoPing>[]): Generator<string> {
  let text = 'object_id,trip_id,time,lat,lon,accuracy_m\n';
  for (const pings of sources) {
    for (const { objectId, tripId = '', timeS, lat, lon, accuracyM = '' } of pings) {
      text += `${objectId},${tripId},${Math.round(timeS)},${lat.toFixed(6)},${lon.toFixed(6)},${accuracyM}\n`;
      if (text.length < 1 << 16) continue;
      yield text;
      text = '';
    }
  }
  yield text;
}

export function* truthCsv(drives: Iterable<Drive>): Generator<string> {
  yield 'trip_id,seq,edge_id,forward\n';
  for (const { tripId, route } of drives) {
    yield route.map(({ edge, forward }, seq) => `${tripId},${seq},${edge.edgeId},${forward}\n`).join('');
  }
}
