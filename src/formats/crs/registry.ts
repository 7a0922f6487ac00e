// Coordinate systems by their codes, and datums by their names, from Esri's copy of the EPSG registry.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Entry {
  wkid: number;
  latestWkid: number;
  wkt: string;
  description: string;
}

const lists = new Map<string, Entry[]>();

/** Each list is loaded by itself: that of projected systems is ten times the other. */
function entries(kind: 'geogcs' | 'projcs'): Entry[] {
  if (!lists.has(kind)) {
    const path = createRequire(import.meta.url).resolve(`@esri/proj-codes/pe_list_${kind}.json`);
    const [all] = Object.values<Entry[]>(JSON.parse(readFileSync(path, 'utf8')));
    lists.set(
      kind,
      all.map(({ wkid, latestWkid, wkt, description }) => ({ wkid, latestWkid, wkt, description })),
    );
  }
  return lists.get(kind) as Entry[];
}

/** The WKT of an EPSG or Esri code. */
export function definitionOf(code: number): string | undefined {
  const has = ({ wkid, latestWkid }: Entry): boolean => wkid === code || latestWkid === code;
  return (entries('geogcs').find(has) ?? entries('projcs').find(has))?.wkt;
}

const key = (name: string): string =>
  name
    .toLowerCase()
    .replace(/^(d|gcs)_/, '')
    .replace(/[^a-z\d+]/g, '');

let codesByName: Map<string, number[]> | undefined;

/** The codes of the geographic systems that have this name, or a datum of this name. */
export function geographicCodes(name: string): number[] {
  if (!codesByName) {
    codesByName = new Map();
    for (const { wkid, latestWkid, wkt, description } of entries('geogcs')) {
      const [, system = '', datum = ''] = /^GEOGCS\["([^"]*)",DATUM\["([^"]*)"/.exec(wkt) ?? [];
      for (const known of new Set([system, datum, description].map(key))) {
        codesByName.set(known, [...(codesByName.get(known) ?? []), latestWkid, wkid]);
      }
    }
  }
  return (codesByName.get(key(name)) ?? []).toSorted((a, b) => a - b);
}
