// The one way from a file's coordinates to WGS 84, whether the file, a `.prj` or `--crs` names their system.
import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../errors.ts';
import type { Position } from '../features/feature.ts';
import type { System } from './system.ts';

export type ToLonLat = (position: Position) => Position;

/** A system as a file states it. */
export interface OwnSystem {
  /** The file that states it. */
  place: string;
  /** A code, WKT, PROJJSON or a PROJ string; the first that is known counts. */
  definitions: string[];
}

export const WGS84 = /^(EPSG:)?(4326|4979)$|CRS:?84h?$|EPSG:[\d.]*:4326$|^GEOGCS\["(GCS_WGS_1984|WGS 84)"/i;
export const MAX_PRJ_BYTES = 64 * 1024;
export const PROJECTED_ADVICE = 'Name their system, as in --crs EPSG:32632.';

/** Published world maps overshoot the antimeridian by a rounding error. */
export const isInDegrees = ([x, y]: Position): boolean => Math.abs(x) <= 180.001 && Math.abs(y) <= 90.001;

const systems = new Map<string, System | undefined>();

async function known(definition: string): Promise<System | undefined> {
  if (!systems.has(definition)) systems.set(definition, (await import('./system.ts')).systemOf(definition));
  return systems.get(definition);
}

/** Reads the value of `--crs`: a code, a PROJ string, WKT or a `.prj` file. */
export async function statedSystem(crs: string): Promise<System> {
  const file =
    crs.length < 1000 && !/[[+]/.test(crs[0]) && !crs.includes('["') && statSync(crs, { throwIfNoEntry: false });
  const isFile = file && file.isFile() && file.size <= MAX_PRJ_BYTES;
  const system = await known((isFile ? readFileSync(crs, 'utf8') : crs).trim());
  if (system) return system;
  throw new InputError(
    `--crs ${crs} is unknown, or has a datum whose shift to WGS 84 is not. Give an EPSG code, a .prj file, or a PROJ string with +towgs84.`,
  );
}

/**
 * How to convert a file's positions, of which `sample` has some; undefined where they are WGS 84 already.
 * The file's `own` system counts. `stated`, from `--crs`, serves where that is missing, unknown or plainly wrong.
 */
export async function projectionOf(
  sample: readonly Position[],
  own: OwnSystem | undefined,
  stated: string | undefined,
): Promise<ToLonLat | undefined> {
  const placed = sample.filter(([x, y]) => Math.abs(x) + Math.abs(y) > 0);
  const inDegrees = placed.filter(isInDegrees).length > placed.length / 2;
  const inMetres = placed.length > 0 && !inDegrees;
  const isOverruled = stated !== undefined && inMetres;
  let system: System | undefined;
  if (own?.definitions.some((definition) => WGS84.test(definition))) {
    if (!isOverruled) return undefined;
  } else if (own) {
    for (const definition of own.definitions) system ??= await known(definition);
    if (system && !system.isProjected && isOverruled) system = undefined;
    if (!system && !stated) {
      throw new InputError(
        `${own.place} has a projection or datum that is not known. Give its EPSG code, as in --crs EPSG:32632, or convert it with ogr2ogr -t_srs EPSG:4326.`,
      );
    }
  }
  system ??= stated ? await statedSystem(stated) : undefined;
  // Files that were converted often keep their old label, and one --crs may be given for many files.
  return system?.isProjected && inDegrees ? undefined : system?.toWgs84;
}
