import { createWriteStream } from 'node:fs';
import { mkdir, readdir, rm, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fillWholeFile } from '../formats/write/whole-file.ts';
import { formatBytes } from '../bytes.ts';
import type { Upload } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { listFiles } from './stored-files.ts';

const MOST_BYTES = 20e9;
const ID = /^[\da-f]{8}$/;
/** One visible name that no system reads as a path. */
const NAME = /^(?!\.)[^/\\\p{Cc}]{1,200}$/u;

/** The files that the page has sent. Those sent together share a folder, as the parts of a shapefile must. */
export class Uploads {
  constructor(private readonly folder: string) {}

  /** Gives the file's path. `bytes` is what the request announces, and Node reads no more than that. */
  async save(id: string, name: string, bytes: number, body: AsyncIterable<Uint8Array>): Promise<string> {
    if (!NAME.test(name)) throw new Refusal(400, 'A file’s name may not start with a dot, or hold a slash.');
    if (!(bytes >= 0)) throw new Refusal(411, 'An upload must state its length.');
    const path = join(this.folderOf(id), name);
    await mkdir(this.folder, { recursive: true });
    const { bavail, bsize } = await statfs(this.folder);
    const most = Math.min(MOST_BYTES, bavail * bsize);
    if (bytes > most) {
      throw new Refusal(
        413,
        `${name} is larger than the ${formatBytes(most)} that can be taken. Give its path instead.`,
      );
    }
    await fillWholeFile(path, (partial) => pipeline(body, createWriteStream(partial, { flags: 'r+' })));
    return path;
  }

  async list(): Promise<Upload[]> {
    const uploads: Upload[] = [];
    for (const id of (await readdir(this.folder).catch(() => [])).filter((name) => ID.test(name))) {
      const files = await listFiles(this.folderOf(id));
      if (files.length > 0) uploads.push({ id, folder: this.folderOf(id), files });
    }
    return uploads;
  }

  remove(id: string): Promise<void> {
    return rm(this.folderOf(id), { recursive: true, force: true });
  }

  private folderOf(id: string): string {
    if (!ID.test(id)) throw new Refusal(404, 'There is no such upload.');
    return join(this.folder, id);
  }
}
