import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { InputError } from '../../errors.ts';
import { limitError, LIMITS } from '../limits.ts';
import { CHUNK_BYTES, type Source, unreadable } from '../source.ts';
import { memberSources } from './compression.ts';
import { isHidden } from './zip.ts';

export const TAR_HEAD_BYTES = 512;

export const isTar = (head: Buffer): boolean => /^ustar(\x0000| {2}\0)/.test(head.toString('latin1', 257, 265)); // oxlint-disable-line no-control-regex

const closer = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/**
 * The files in a tar, by name. A tar can be read only from its start, so their contents are copied to one temporary
 * file. That has no name, and is gone when the sources are, or the process.
 */
export async function tarSources(tar: Source): Promise<Source[]> {
  const { createTarDecoder } = await import('modern-tar');
  const folder = mkdtempSync(join(tmpdir(), 'tragitto-'));
  const copy = { descriptor: openSync(join(folder, 'contents'), 'w+', 0o600) };
  closer.register(copy, copy.descriptor);
  rmSync(folder, { recursive: true });

  const spans = new Map<string, [start: number, end: number]>();
  let [size, entries] = [0, 0];
  try {
    const bytes = Readable.toWeb(Readable.from(tar.bytes(), { objectMode: false }));
    for await (const { header, body } of bytes.pipeThrough(createTarDecoder({ strict: true }))) {
      if (++entries > LIMITS.files) throw limitError(tar.name, 'the number of files', LIMITS.files);
      const start = size;
      for await (const chunk of body) {
        writeFileSync(copy.descriptor, chunk);
        size += chunk.length;
      }
      const name = header.name.replace(/^(\.?\/)+/, '');
      if (header.type === 'file' && !isHidden(name)) spans.set(name, [start, size]);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw unreadable(tar.name, error);
    throw new InputError(`${tmpdir()} has no room to unpack ${tar.name}. Set TMPDIR to a larger disk.`);
  }

  async function* stored(start: number, end: number): AsyncGenerator<Buffer> {
    for (let at = start; at < end; at += CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - at));
      readSync(copy.descriptor, chunk, 0, chunk.length, at);
      yield chunk;
    }
  }
  const byName = [...spans].sort(([a], [b]) => (a < b ? -1 : 1));
  return memberSources(byName.map(([name, span]) => ({ name: `${tar.name}/${name}`, stored: () => stored(...span) })));
}
