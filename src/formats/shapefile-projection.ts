import { InputError } from '../errors.ts';
import type { Position } from './features/feature.ts';
import { readHead, type Source } from './source.ts';

const MAX_PRJ_BYTES = 64 * 1024;
const WGS84_RADIUS_M = 6_378_137;

/** Esri's names of national datums that proj4 knows only by their EPSG code. Unshifted, they lie some 100 m off. */
const DATUM_CODES = new Map(
  Object.entries({
    Australian_1966: 4202,
    Australian_1984: 4203,
    Belge_1972: 4313,
    Datum_73: 4274,
    Deutsches_Hauptdreiecksnetz: 4314,
    European_1950: 4230,
    Hungarian_1972: 4237,
    KKJ: 4123,
    Lisbon: 4207,
    Monte_Mario: 4265,
    North_American_1927: 4267,
    NTF: 4275,
    Pulkovo_1942: 4284,
    RT_1990: 4124,
    South_American_1969: 4618,
    Tokyo: 4301,
  }),
);

/** Converts a shapefile's positions to WGS 84, by the definition in its `.prj`. `corners` bound its shapes. */
export async function projectionOf(shp: Source, corners: Position[]): Promise<(position: Position) => Position> {
  const prj = await shp.sibling('prj');
  const definition = prj ? (await readHead(prj, MAX_PRJ_BYTES)).toString().trim() : '';
  if (!prj || definition === '') {
    if (corners.every(([lon, lat]) => Math.abs(lon) <= 180.001 && Math.abs(lat) <= 90.001))
      return (position) => position;
    throw new InputError(`${shp.name} is projected, and no .prj file says how. Put ${shp.stem}.prj beside it.`);
  }
  const { default: proj4 } = await import('proj4');
  try {
    const known = definition.replace(/(?<=DATUM\[")(?:D_)?(\w+)/, (whole, name: string) =>
      DATUM_CODES.has(name) ? `EPSG_${DATUM_CODES.get(name)}` : whole,
    );
    // A datum on the modern ellipsoid is within about a metre of WGS 84 without any shift.
    const { a: radiusM, datum } = new proj4.Proj(known);
    const shifted = 'datum_params' in datum && datum.datum_params;
    if (!shifted && Math.abs(radiusM - WGS84_RADIUS_M) > 2) throw new Error('unknown datum');
    const { forward } = proj4(known, 'WGS84');
    if (!corners.flatMap((corner) => forward(corner)).every(Number.isFinite)) throw new Error('no finite result');
    return forward;
  } catch (cause) {
    const advice = 'Convert the shapefile with ogr2ogr -t_srs EPSG:4326.';
    throw new InputError(`${prj.name} has a projection or datum that is not known. ${advice}`, { cause });
  }
}
