import proj4 from 'proj4';
import type { Position } from '../features/feature.ts';
import { definitionOf, geographicCodes } from './registry.ts';

export interface System {
  isProjected: boolean;
  /** Gives longitude and latitude in WGS 84, and keeps further ordinates. NaN for a position that has none. */
  toWgs84(position: Position): Position;
}

/** What proj4 makes of a definition. Its own types leave most of this out. */
interface Parsed {
  projName: string;
  a: number;
  b: number;
  sphere?: boolean;
  from_greenwich?: number;
  datumCode?: string;
  nadgrids?: string;
  datum: { datum_params?: number[] };
}

const WGS84_RADIUS_M = 6_378_137;

// These were found by comparing proj4 with PROJ on each pair of a datum and a projection in the registry.
const MISREAD_PROJECTIONS = /"Stereographic_(North|South)_Pole"|"Mercator"\].*"Standard_Parallel_1",(?!0(\.0*)?\])/i;
const MISREAD_DATUMS: Record<string, number> = { rnb72: 4313, reseau_national_belge_1972: 4313, isr93: 4141 };
/** Datums whose registered shifts differ from each other by tens of metres. */
const DISPUTED_DATUMS = [4127, 4144, 4154, 4160, 4240, 4248, 4630];
/** NAD27 in the contiguous states and Pulkovo 1942 in Russia (EPSG operations 1173 and 15865). */
const SHIFTS: Record<number, string> = { 4267: '+towgs84=-8,160,176', 4284: '+towgs84=25,-141,-78.5,0,0.35,0.736,0' };

const parse = (definition: string | object): Parsed => new proj4.Proj(definition as string) as unknown as Parsed;

/** Reads an EPSG or Esri code, WKT, PROJJSON or a PROJ string. Undefined where it could lie tens of metres off. */
export function systemOf(text: string): System | undefined {
  try {
    const code = /^(?:(?:epsg|esri|srid):|urn:.*:(?:epsg|esri):[\d.]*:|https?:.*\/epsg\/.*\/)?(\d+)$/i.exec(text)?.[1];
    const definition = code ? byCode(Number(code)) : text;
    const parsed = definition ? shifted(definition) : undefined;
    if (!parsed) return undefined;
    const isWgs84 =
      parsed.projName === 'longlat' && !parsed.from_greenwich && !parsed.datum.datum_params?.some(Boolean);
    if (isWgs84) return { isProjected: false, toWgs84: (position) => position };
    const { forward } = proj4(parsed as unknown as string, 'WGS84');
    return {
      isProjected: parsed.projName !== 'longlat',
      toWgs84([x, y, ...rest]) {
        // proj4 takes every Krovak grid for the one whose coordinates are negative.
        if (x > 0 && /krovak/i.test(parsed.projName)) return [NaN, NaN];
        try {
          return [...forward([x, y]), ...rest];
        } catch {
          return [NaN, NaN];
        }
      },
    };
  } catch {
    return undefined;
  }
}

function byCode(code: number): string | undefined {
  // ETRS89 and NAD83 lie within two metres of WGS 84, whose UTM zones proj4 has.
  const builtIn = `EPSG:${`${code}`.replace(/^258(?=(2[89]|3[0-8])$)|^269(?=(0[1-9]|1\d|2[0-3])$)/, '326')}`;
  if (code === 102100) return 'EPSG:3857';
  return proj4.defs(builtIn) ? builtIn : definitionOf(code);
}

/** The definition with the shift of its datum to WGS 84. proj4 would pass over one that it does not know in silence. */
function shifted(text: string): Parsed | undefined {
  if (MISREAD_PROJECTIONS.test(text)) return undefined;
  const parsed = parse(
    text.startsWith('{')
      ? JSON.parse(text)
      : text
          .replace(/\+datum=NAD27\b/i, `+ellps=clrk66 ${SHIFTS[4267]}`)
          .replace('"Longitude_Of_Origin"', '"Central_Meridian"'),
  );
  if (parsed.projName === 'identity' || /(^|,)[^@]/.test(parsed.nadgrids?.replace(/^null$/, '') ?? ''))
    return undefined;
  if (/towgs84|BOUNDCRS/i.test(text) || parsed.sphere || /^(wgs84|nad83)$/i.test(parsed.datumCode ?? '')) return parsed;

  const codes = [...geographicCodesIn(text), MISREAD_DATUMS[parsed.datumCode ?? '']].filter(Boolean);
  if (codes.some((code) => DISPUTED_DATUMS.includes(code)) || /IG05\W+2012|IG05\/12/.test(text)) return undefined;
  // proj4 has the shifts of the EPSG registry, but only under the codes of geographic systems.
  const datum = codes
    .map((code) => parse(`+proj=longlat +a=${parsed.a} +b=${parsed.b} ${SHIFTS[code] ?? `+datum=EPSG_${code}`}`).datum)
    .find(({ datum_params }) => datum_params);
  if (datum) return Object.assign(parsed, { datum, datumCode: 'shifted' });
  // A datum on the modern ellipsoid that has no registered shift is within about a metre of WGS 84.
  return parsed.datum.datum_params || Math.abs(parsed.a - WGS84_RADIUS_M) < 2 ? parsed : undefined;
}

/** The codes that the geographic system under a definition may have: as stated, then by its datum's name or its own. */
function geographicCodesIn(text: string): number[] {
  const stated = /AUTHORITY\["EPSG","(\d+)"\]\](?:,\s*PROJECTION|\s*$)/.exec(text)?.[1];
  const names = text.matchAll(
    /(?:DATUM|GEOGCS|GEO[GD]CRS)\["([^"]*)"|"(?:datum|base_crs)":\s*\{[^{}]*?"name":\s*"([^"]*)"/gi,
  );
  return [Number(stated), ...[...names].reverse().flatMap(([, inWkt, inJson]) => geographicCodes(inWkt ?? inJson))];
}
