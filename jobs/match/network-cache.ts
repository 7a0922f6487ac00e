// The latest compiled networks, on this machine's disk. The cache is a saving only: no failure here fails a job.
import { createHash } from 'node:crypto';
import { readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import { Network } from '../../src/network/network.ts';
import { buildDigest } from '../../src/package-files.ts';
import { cacheFolder } from '../../src/spark/folders.ts';

const KEPT = 3;
const NAME = /^[0-9a-f]{32}\.network$/;
const CHECKSUM_BYTES = 32;
const checksumOf = (content: string | Uint8Array): Buffer => createHash('sha256').update(content).digest();

/** `key` must stand for all that `compile` depends on, apart from our code. */
export async function cachedNetwork(key: string, compile: () => Promise<Network>): Promise<Network> {
  const folder = join(cacheFolder(), 'networks');
  const file = join(folder, `${checksumOf(buildDigest() + key).toString('hex', 0, 16)}.network`);
  const found = await read(file).catch(() => undefined);
  if (found) return found;
  const network = await compile();
  await writeWholeFile(file, [checksumOf(network.bytes), network.bytes])
    .then(() => keepLatest(folder))
    .catch(() => {});
  return network;
}

async function read(file: string): Promise<Network | undefined> {
  const content = await readFile(file);
  const bytes = content.subarray(CHECKSUM_BYTES);
  if (!checksumOf(bytes).equals(content.subarray(0, CHECKSUM_BYTES))) return undefined;
  await utimes(file, new Date(), new Date());
  return Network.fromBytes(bytes);
}

async function keepLatest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).filter((name) => NAME.test(name)).map((name) => join(folder, name));
  const dated = await Promise.all(paths.map(async (path) => ({ path, usedMs: (await stat(path)).mtimeMs })));
  for (const { path } of dated.sort((a, b) => b.usedMs - a.usedMs).slice(KEPT)) await rm(path, { force: true });
}
