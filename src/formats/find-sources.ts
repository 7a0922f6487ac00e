import { existsSync } from 'node:fs';
import { open, readFile, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { InputError } from '../errors.ts';
import { fileBytes, gunzip, isGzip, nameParts, slices, type Source, unreadable } from './source.ts';
import { isZip, zipSources } from './zip.ts';

const SMALL_FILE_BYTES = 2 ** 20;
const ARCHIVES = ['zip', 'kmz'];
/** Markers that Spark and Hadoop write, and the notes that come with a data set (Geolife has a labels.txt). */
const NOT_DATA = /(^|\/)(_[^/]*|_temporary\/.*|(readme|licen[cs]e|copyright)[^/]*|labels\.txt)$/i;

export const isDataFile = (name: string, extensions: readonly string[]): boolean =>
  extensions.includes(nameParts(name).extension) && !NOT_DATA.test(name);

/**
 * Expands files, folders, globs and zip archives into the files to read, each once, in a stable order.
 * A file that is named is read whatever its extension; inside a folder or a zip, only `extensions` are.
 */
export async function findSources(inputs: readonly string[], extensions: readonly string[]): Promise<Source[]> {
  const sources = new Map<string, Source>();
  for (const input of inputs) {
    const found = await expand(input, extensions);
    if (found.length === 0) {
      throw new InputError(`${input} holds no file to read. Expected ${extensions.map((e) => `.${e}`).join(', ')}.`);
    }
    for (const source of found) sources.set(resolve(source.name), source);
  }
  return [...sources.values()];
}

async function expand(input: string, extensions: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  if (!existsSync(input) && isDynamicPattern(input)) {
    const options = { onlyFiles: false, expandDirectories: false, absolute: input.startsWith('/') };
    const paths = (await glob(input, options)).sort();
    if (paths.length === 0) throw new InputError(`No file matches ${input}. Check the pattern.`);
    for (const path of paths) if (!NOT_DATA.test(path)) append(sources, await expand(path, extensions));
    return sources;
  }

  const stats = await stat(input).catch((error) => Promise.reject(unreadable(input, error)));
  if (stats.isDirectory()) {
    for (const name of (await glob('**', { cwd: input })).sort()) {
      if (isDataFile(name, [...extensions, ...ARCHIVES])) append(sources, await expand(join(input, name), extensions));
    }
    return sources;
  }
  if (!stats.isFile()) throw new InputError(`${input} is a pipe or a device. Save the data to a file first.`);

  const head = await magicBytes(input);
  if (isZip(head)) return (await zipSources(input)).filter(({ name }) => isDataFile(name, extensions));
  return [fileSource(input, isGzip(head), stats.size <= SMALL_FILE_BYTES)];
}

function append(to: Source[], sources: Source[]): void {
  for (const source of sources) to.push(source);
}

async function magicBytes(path: string): Promise<Buffer> {
  const file = await open(path).catch((error) => Promise.reject(unreadable(path, error)));
  try {
    return (await file.read(Buffer.alloc(4), 0, 4, 0)).buffer;
  } finally {
    await file.close();
  }
}

/** Readers go over the start of a file several times, which in a folder of small files would be most of the work. */
let lastSmallFile: { reader: unknown; content: Buffer } | undefined;

function fileSource(path: string, gzipped: boolean, small = false): Source {
  async function* remembered(): AsyncGenerator<Buffer> {
    if (lastSmallFile?.reader !== remembered) {
      const content = await readFile(path).catch((error) => Promise.reject(unreadable(path, error)));
      lastSmallFile = { reader: remembered, content };
    }
    yield* slices(lastSmallFile.content);
  }
  const stored = small ? remembered : () => fileBytes(path);
  return {
    name: path,
    ...nameParts(path),
    path: gzipped ? undefined : path,
    bytes: () => (gzipped ? gunzip(path, stored()) : stored()),
    async sibling(extension) {
      const spellings = [extension.toLowerCase(), extension.toUpperCase()];
      const found = spellings.map((spelling) => path.replace(/[^.]*$/, spelling)).find((name) => existsSync(name));
      return found === undefined ? undefined : fileSource(found, false);
    },
  };
}
