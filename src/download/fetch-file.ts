import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { TragittoError } from '../errors.ts';
import { shown, type Web, WebError } from './web.ts';

const MOST_MD5_BYTES = 10_000;

/** A file as the server has it now. */
export interface Offer {
  url: URL;
  bytes?: number;
  /** Undefined where none is published. */
  md5?: string;
  /** What tells this version from the next, for `If-Range`. */
  validator?: string;
}

const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof WebError && statuses.includes(error.facts.status!);

/** `…-latest` redirects to the file of a day, which stays as it is when the next day's appears. So that one is kept to. */
export async function lookUp(web: Web, latest: URL): Promise<Offer> {
  const head = await web
    .persist(() => web.request(latest, 'HEAD'))
    .catch((error) => {
      if (!hasStatus(error, 403, 405, 501)) throw error;
    });
  const url = head?.url ?? latest;
  const etag = head?.header('etag');
  const offer = {
    url,
    bytes: Number(head?.header('content-length')) || undefined,
    validator: etag && !etag.startsWith('W/') ? etag : head?.header('last-modified'),
  };
  for (const beside of new Set([shown(url), shown(latest)])) {
    const text = await web.text(new URL(`${beside}.md5`), MOST_MD5_BYTES).catch((error) => {
      if (!hasStatus(error, 403, 404, 410)) throw error;
    });
    if (text === undefined) continue;
    const md5 = /^\s*([\da-f]{32})\b/i.exec(text)?.[1].toLowerCase();
    if (!md5) throw new TragittoError(`${beside}.md5 holds no checksum.`);
    return { ...offer, md5 };
  }
  return offer;
}

/** Where the bytes wait. Its name is of one version, so that two are never joined. */
function partialOf(path: string, { md5, validator, bytes }: Offer): string {
  return `${path}.${md5 ?? createHash('md5').update(`${validator} ${bytes}`).digest('hex')}.partial`;
}

export function bytesWaiting(path: string, offer: Offer): number {
  return statSync(partialOf(path, offer), { throwIfNoEntry: false })?.size ?? 0;
}

export async function md5Of(path: string): Promise<string> {
  const hash = createHash('md5');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

/** Goes on from where an earlier try ended. `path` appears only when it is whole and checked. */
export async function fetchFile(web: Web, offer: Offer, path: string, onBytes: (done: number) => void): Promise<void> {
  const partial = partialOf(path, offer);
  const isOutdated = (name: string): boolean =>
    name !== basename(partial) && name.replace(/\.[\da-f]{32}\.partial$/, '/') === `${basename(path)}/`;
  for (const name of (await readdir(dirname(path))).filter(isOutdated)) await rm(join(dirname(path), name));

  const waiting = (): number => bytesWaiting(path, offer);
  await web.persist(async () => {
    const from = offer.md5 || offer.validator ? waiting() : 0;
    if (offer.bytes && from >= offer.bytes) return;
    const range = { range: `bytes=${from}-`, ...(offer.validator && { 'if-range': offer.validator }) };
    const answer = await web.request(offer.url, 'GET', from > 0 ? range : {}).catch((error) => {
      if (!hasStatus(error, 416)) throw error;
      return web.request(offer.url, 'GET');
    });
    // A server may pass over the range, and send it all.
    const goesOn = answer.status === 206;
    let done = goesOn ? from : 0;
    async function* counted(): AsyncGenerator<Buffer> {
      for await (const chunk of answer.body) {
        yield chunk;
        onBytes((done += chunk.length));
      }
    }
    await save(counted(), partial, goesOn);
    if (done < (offer.bytes ?? 0) && !answer.header('content-length')) {
      throw new WebError(`The connection to ${offer.url.host} ended early.`, { mayPass: true });
    }
  }, waiting);

  const isRight = offer.md5 ? (await md5Of(partial)) === offer.md5 : waiting() === (offer.bytes ?? waiting());
  if (isRight) return rename(partial, path);
  await rm(partial);
  throw new TragittoError(
    `${shown(offer.url)} does not have its published ${offer.md5 ? 'MD5 checksum' : 'size'}, so it was not kept. ` +
      'It may have been replaced meanwhile: try again.',
  );
}

/** When the chunks fail, those that came are on the disk before this does. */
async function save(chunks: AsyncIterable<Buffer>, path: string, appends: boolean): Promise<void> {
  const file = await open(path, appends ? 'a' : 'w');
  try {
    for await (const chunk of chunks) await file.appendFile(chunk);
  } finally {
    await file.close();
  }
}
