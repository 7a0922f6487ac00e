import { glob } from 'tinyglobby';
import { lstat } from 'node:fs/promises';
import { join } from 'node:path';
import type { StoredFile } from './protocol.ts';

const MOST_LISTED = 1000;

/** The plain files below a folder, those at its top first. No link is followed, and hidden files are not finished. */
export async function listFiles(folder: string): Promise<StoredFile[]> {
  const depth = (name: string): number => name.split('/').length;
  const names = await glob('**', { cwd: folder, followSymbolicLinks: false });
  const files: StoredFile[] = [];
  for (const name of names.sort((a, b) => depth(a) - depth(b) || a.localeCompare(b)).slice(0, MOST_LISTED)) {
    const facts = await lstat(join(folder, name)).catch(() => undefined);
    if (facts?.isFile()) files.push({ name, bytes: facts.size });
  }
  return files;
}
