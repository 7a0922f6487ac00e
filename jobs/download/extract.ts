// From the positions, or a name, to an OpenStreetMap extract in the cache.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { readFile, statfs } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { formatBytes } from '../../src/bytes.ts';
import { bytesWaiting, fetchFile, lookUp, md5Of, type Offer } from '../../src/download/fetch-file.ts';
import {
  type Choice,
  chooseRegion,
  GEOFABRIK_INDEX,
  parseIndex,
  type Region,
  regionNamed,
} from '../../src/download/regions.ts';
import { shown, Web, WebError } from '../../src/download/web.ts';
import { InputError, TragittoError } from '../../src/errors.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import type { Spot } from '../../src/geo/footprint.ts';
import type { RunContext } from '../../src/job/run-context.ts';
import { formatCount, formatPercent } from '../../src/job/wording.ts';
import { cacheFolder } from '../../src/spark/folders.ts';
import { withLock } from '../../src/spark/lock.ts';
import { type FetchParameters, isIndexUrl } from './parameters.ts';

const LARGE_BYTES = 500e6;
const MOST_INDEX_BYTES = 100e6;
const INDEX_LASTS_MS = 7 * 86_400_000;
const DEFAULT_COVER = 0.99;

/** `noun` says what the spots count. */
export type Wanted = { region: string } | { spots: Spot[]; noun: 'pings' | 'box' };

export interface Extract {
  region: string;
  file: string;
  bytes: number;
  /** False when the cache had it. */
  downloaded: boolean;
}

export async function getExtract(context: RunContext, wanted: Wanted, given: FetchParameters): Promise<Extract> {
  const address = given.osmIndex ?? (process.env.TRAGITTO_OSM_INDEX || GEOFABRIK_INDEX);
  if (!isIndexUrl(address))
    throw new InputError('TRAGITTO_OSM_INDEX must be an http or https address without a password.');
  const indexUrl = new URL(address);
  const folder = join(cacheFolder(), 'osm', `${fileName(indexUrl.hostname)}-${digest(shown(indexUrl))}`);
  const web = new Web((text) => context.note(text), context.signal);
  try {
    const regions = await context.step('read the index', () =>
      readIndex(context, web, indexUrl, folder, given.refresh),
    );
    const choice = choose(context, regions, wanted, given.cover ?? DEFAULT_COVER);
    const file = join(folder, `${fileName(choice.region.id)}.osm.pbf`);
    // Another run may be fetching the same file.
    const downloaded = await context.step('download', () =>
      withLock(file, () => provide(context, web, choice, file, given)),
    );
    return { region: choice.region.id, file, bytes: statSync(file).size, downloaded };
  } catch (error) {
    context.throwIfInterrupted();
    throw error;
  } finally {
    await web.close();
  }
}

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 8);
/** Ids come from the server, and may have slashes. */
const fileName = (id: string): string => id.replace(/[^\w.-]|^\./g, '_').slice(0, 100);

async function readIndex(context: RunContext, web: Web, url: URL, folder: string, refresh: boolean): Promise<Region[]> {
  const path = join(folder, 'index-v1.json');
  const ageMs = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity);
  const cached = async (): Promise<Region[]> => parseIndex(await readFile(path, 'utf8'), url);
  if (ageMs < INDEX_LASTS_MS && !refresh) return cached();
  try {
    const text = await web.text(url, MOST_INDEX_BYTES);
    const regions = parseIndex(text, url);
    await writeWholeFile(path, [text]);
    return regions;
  } catch (error) {
    if (!(error instanceof WebError) || ageMs === Infinity || refresh) throw error;
    context.note(`${error.message} Using the index in the cache.`);
    return cached();
  }
}

function choose(context: RunContext, regions: Region[], wanted: Wanted, cover: number): Choice {
  if ('region' in wanted) return { region: regionNamed(regions, wanted.region), outside: 0, parts: [] };
  if (wanted.spots.length === 0) throw new InputError('There are no pings to choose a region by.');
  const choice = chooseRegion(regions, wanted.spots, cover);
  if (!choice) {
    const advice = wanted.noun === 'box' ? 'It is west,south,east,north.' : 'Are latitude and longitude swapped?';
    throw new InputError(`No region of the index holds most of the ${wanted.noun}. ${advice}`);
  }
  const total = wanted.spots.reduce((sum, { count }) => sum + count, 0);
  if (choice.outside > 0) {
    const amount =
      wanted.noun === 'box'
        ? `${formatPercent(choice.outside, total)} of the box lies`
        : `${formatCount(choice.outside)} of the ${formatCount(total)} pings lie`;
    const advice = cover < 1 ? ' If that matters, add --cover 100%.' : '';
    context.note(`${amount} outside ${choice.region.name}, and will have no roads.${advice}`);
  }
  return choice;
}

/** Tells whether it had to download. */
async function provide(
  context: RunContext,
  web: Web,
  choice: Choice,
  file: string,
  given: FetchParameters,
): Promise<boolean> {
  const { name, id, url } = choice.region;
  const kept = statSync(file, { throwIfNoEntry: false });
  const sayKept = (state: string): false => {
    context.note(`Region: ${name} (${id}), ${formatBytes(kept!.size)}, from the cache${state}.`);
    return false;
  };
  if (kept && !given.refresh) return sayKept(` of ${kept.mtime.toISOString().slice(0, 10)}. --refresh renews it`);
  const offer = await lookUp(web, url).catch((error) => {
    if (error instanceof WebError && error.facts.status === 404 && !given.refresh)
      error.message += ' If the index is out of date, --refresh renews it.';
    throw error;
  });
  if (kept && offer.md5 === (await md5Of(file))) return sayKept(', which is up to date');

  const size = offer.bytes ? formatBytes(offer.bytes) : 'of unknown size';
  const waiting = bytesWaiting(file, offer);
  context.note(
    `Region: ${name} (${id}), ${size}, from ${url.host}.${waiting > 0 ? ` ${formatBytes(waiting)} are here already.` : ''}`,
  );
  if (!offer.md5) context.note('Warning: the server publishes no MD5 checksum, so the file cannot be checked.');
  if ((offer.bytes ?? Infinity) - waiting > LARGE_BYTES && !given.yes) await askFirst(context, choice, size);
  await checkRoom(file, offer, waiting);
  await fetchFile(web, offer, file, (done) => context.progress(done, offer.bytes, 'bytes')).catch((error) => {
    if (error instanceof WebError && bytesWaiting(file, offer) > 0)
      error.message += ' Run it again to go on from there.';
    throw error;
  });
  return true;
}

async function askFirst(context: RunContext, { region, parts }: Choice, size: string): Promise<void> {
  if (parts.length > 0) {
    const list = parts.slice(0, 5).map(({ region: { id }, share }) => `${id} (${formatPercent(share, 1, 0)})`);
    context.note(
      `Smaller regions hold parts: ${list.join(', ')}. ` +
        'To use some of those, run "tragitto download --region NAME --out roads/" for each, and match with --roads roads/.',
    );
  }
  const answer = await context.ask(`Download ${region.name}, ${size}?`);
  if (answer === undefined) throw new InputError(`${region.name} is ${size}. Add --yes to download it.`);
  if (!answer) throw new TragittoError('Nothing was downloaded.');
}

async function checkRoom(file: string, { bytes = 0 }: Offer, waiting: number): Promise<void> {
  const { bavail, bsize } = await statfs(dirname(file));
  if (bavail * bsize >= bytes - waiting) return;
  throw new TragittoError(
    `${dirname(file)} has only ${formatBytes(bavail * bsize)} free. Make room, or move the cache with XDG_CACHE_HOME.`,
  );
}
