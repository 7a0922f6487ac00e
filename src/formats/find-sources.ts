import { existsSync, statSync } from 'node:fs';
import { open, readFile, stat } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { InputError } from '../errors.ts';
import { decompressed, isCompressed } from './archives/compression.ts';
import { isTar, TAR_HEAD_BYTES, tarSources } from './archives/tar.ts';
import { isWorkbook, isZip, zipSources } from './archives/zip.ts';
import { ARCHIVE_EXTENSIONS, dataFiles, isNote } from './data-files.ts';
import { isGeoPackage, PLAIN_EXTENSIONS, TABLE_EXTENSIONS } from './format.ts';
import { isPartFile } from './partitions.ts';
import { fileBytes, nameParts, readHead, slices, type Source, unreadable } from './source.ts';

const SMALL_FILE_BYTES = 2 ** 20;

/**
 * Expands files, folders, globs, archives and GeoPackages into what there is to read, each once, in a stable order.
 * A file that is named is read whatever its extension; inside a folder or an archive, only `extensions` are, and the
 * others are added to `skipped`. `data.gpkg/roads` names one layer, and so a sheet or a file in an archive.
 */
export async function findSources(
  inputs: readonly string[],
  extensions: readonly string[],
  skipped: string[] = [],
): Promise<Source[]> {
  const sources = new Map<string, Source>();
  for (const input of inputs) {
    const others: string[] = [];
    const found = await new Finder(extensions, others).expand(input);
    if (found.length === 0) {
      const instead = others.length > 0 ? ` To read another, such as ${others[0]}, give its name.` : '';
      const expected = extensions.map((extension) => `.${extension}`).join(', ');
      throw new InputError(`${input} holds no file to read. Expected ${expected}.${instead}`);
    }
    for (const source of found) sources.set(resolve(source.name), source);
    for (const name of others) skipped.push(name);
  }
  return [...sources.values()];
}

/** The sources of an importer of rows. Of a GeoPackage's layers, lines and areas count only where none has points. */
export async function findTables(inputs: readonly string[], skipped: string[] = []): Promise<Source[]> {
  const sources = await findSources(inputs, TABLE_EXTENSIONS, skipped);
  const isLayerOf = (file: string, shape: string): boolean =>
    sources.some((layer) => layer.shape === shape && dirname(layer.name) === file);
  return sources.filter(({ name, shape, mayBeOther }) => {
    const better = shape === 'polygon' ? ['point', 'line'] : shape === 'line' ? ['point'] : [];
    const isOther = mayBeOther && better.some((other) => isLayerOf(dirname(name), other));
    if (isOther) skipped.push(name);
    return !isOther;
  });
}

/** Of the files that were found in `place`, the sources to read. */
export async function chooseMembers(
  place: string,
  members: Source[],
  extensions: readonly string[],
  skipped: string[],
): Promise<Source[]> {
  const sources: Source[][] = [];
  for (const member of dataFiles(place, members, extensions, skipped)) {
    sources.push(member.extension === 'gpkg' ? await layersOf(member) : [member]);
  }
  return members.length > 1 ? sources.flat().map(asFound) : sources.flat();
}

const asFound = (source: Source): Source =>
  isPartFile(source.stem) || PLAIN_EXTENSIONS.includes(source.extension) ? source : { ...source, mayBeOther: true };

const layersOf = async (file: Source): Promise<Source[]> => (await import('./table/geopackage.ts')).layerSources(file);

class Finder {
  private readonly extensions: readonly string[];
  private readonly skipped: string[];

  constructor(extensions: readonly string[], skipped: string[]) {
    this.extensions = extensions;
    this.skipped = skipped;
  }

  async expand(input: string): Promise<Source[]> {
    if (!existsSync(input)) {
      let holder = dirname(input);
      while (!existsSync(holder) && holder !== dirname(holder)) holder = dirname(holder);
      if (statSync(holder, { throwIfNoEntry: false })?.isFile()) return this.file(holder, relative(holder, input));
      if (isDynamicPattern(input)) return this.pattern(input);
    }
    const stats = await stat(input).catch((error) => Promise.reject(unreadable(input, error)));
    if (stats.isDirectory()) return this.folder(input);
    if (!stats.isFile()) throw new InputError(`${input} is a pipe or a device. Save the data to a file first.`);
    return this.file(input);
  }

  private async pattern(input: string): Promise<Source[]> {
    const options = { onlyFiles: false, expandDirectories: false, absolute: input.startsWith('/') };
    const paths = (await glob(input, options)).sort();
    if (paths.length === 0) throw new InputError(`No file matches ${input}. Check the pattern.`);
    const notes = paths.filter(isNote).map((name) => ({ name }));
    dataFiles(input, notes, [], this.skipped);
    const sources: Source[][] = [];
    for (const path of paths) if (!isNote(path)) sources.push(await this.expand(path));
    return sources.flat();
  }

  private async folder(path: string): Promise<Source[]> {
    const files = (await glob('**', { cwd: path })).sort().map((name) => ({ name: join(path, name) }));
    const sources: Source[][] = [];
    for (const { name } of dataFiles(path, files, [...this.extensions, ...ARCHIVE_EXTENSIONS], this.skipped)) {
      sources.push(await this.file(name));
    }
    return files.length > 1 ? sources.flat().map(asFound) : sources.flat();
  }

  /** `part` names a layer, a sheet, or a file or folder in an archive. */
  private async file(path: string, part?: string): Promise<Source[]> {
    const { magic, size } = await storedHead(path);
    const source = fileSource(path, isCompressed(magic), size <= SMALL_FILE_BYTES);
    const head = source.path ? magic : await readHead(source, TAR_HEAD_BYTES);
    const members = isZip(magic) ? await zipSources(path) : isTar(head) ? await tarSources(source) : undefined;
    if (members && isWorkbook(members)) return [{ ...source, name: part ? `${path}/${part}` : path, part }];
    if (part === undefined) {
      if (members) return chooseMembers(path, members, this.extensions, this.skipped);
      return isGeoPackage(head) ? layersOf(source) : [source];
    }

    const name = `${path}/${part}`;
    const parts = members ?? (isGeoPackage(head) ? await layersOf(source) : []);
    const named = parts.find((member) => member.name === name || member.part === part);
    if (named) return named.extension === 'gpkg' && !named.part ? layersOf(named) : [{ ...named, mayBeOther: false }];
    const within = parts.filter((member) => member.name.startsWith(`${name}/`));
    if (within.length > 0) return chooseMembers(name, within, this.extensions, this.skipped);
    const some = parts.slice(0, 20).map((member) => member.part ?? member.name.slice(path.length + 1));
    throw new InputError(
      `${name} does not exist. ${some.length > 0 ? `${path} holds ${some.join(', ')}.` : 'Check the path.'}`,
    );
  }
}

async function storedHead(path: string): Promise<{ magic: Buffer; size: number }> {
  const file = await open(path).catch((error) => Promise.reject(unreadable(path, error)));
  try {
    const { buffer } = await file.read(Buffer.alloc(TAR_HEAD_BYTES), 0, TAR_HEAD_BYTES, 0);
    return { magic: buffer, size: (await file.stat()).size };
  } finally {
    await file.close();
  }
}

/** Readers go over the start of a file several times, which in a folder of small files would be most of the work. */
let lastSmallFile: { reader: unknown; content: Buffer } | undefined;

function fileSource(path: string, compressed: boolean, small = false): Source {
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
    path: compressed ? undefined : path,
    bytes: () => (compressed ? decompressed(path, stored()) : stored()),
    async sibling(extension) {
      const spellings = [extension.toLowerCase(), extension.toUpperCase()];
      const found = spellings.map((spelling) => path.replace(/[^.]*$/, spelling)).find((name) => existsSync(name));
      return found === undefined ? undefined : fileSource(found, false);
    },
  };
}
