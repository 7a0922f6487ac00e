import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { InputError } from '../../errors.ts';
import type { ToLonLat } from './convert.ts';

/** Reads the value of `--crs`: an EPSG code that proj4 knows, a PROJ string, or a `.prj` file. */
export async function projectionNamed(crs: string): Promise<ToLonLat> {
  const { default: proj4 } = await import('proj4');
  const code = /^(?:epsg:)?(\d+)$/i.exec(crs)?.[1];
  // ETRS89 and NAD83 lie within two metres of WGS 84, whose UTM zones proj4 has.
  const known = code && `EPSG:${code.replace(/^258(?=2[89]|3[0-8])|^269(?=0[1-9]|1\d|2[0-3])/, '326')}`;
  try {
    const converter = proj4(known ?? (existsSync(crs) ? await readFile(crs, 'utf8') : crs), 'EPSG:4326');
    return (position) => converter.forward(position);
  } catch {
    throw new InputError(
      `--crs ${crs} is unknown. Give the EPSG code of a UTM zone or of Web Mercator, a PROJ string, or a .prj file.`,
    );
  }
}
